/** Carries a transmission to a file, a pipe or a radio. */
@NullMarked
package blocklock.receiver.transmit;

import org.jspecify.annotations.NullMarked;
