/** A transmitter, a simulated link, and the truth against which a receiver is scored. */
@NullMarked
package blocklock.dsp.simulate;

import org.jspecify.annotations.NullMarked;
