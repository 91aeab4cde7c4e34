/** Finds out by trial receptions which setting does not fit a signal. It is not for users. */
@NullMarked
package blocklock.receiver.diagnose;

import org.jspecify.annotations.NullMarked;
