/** Measures a receiver at its source's own rate, and reports where the time goes. */
@NullMarked
package blocklock.receiver.profile;

import org.jspecify.annotations.NullMarked;
