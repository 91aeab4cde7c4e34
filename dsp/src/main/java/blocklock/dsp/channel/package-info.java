/** Estimators of the channel. */
@NullMarked
package blocklock.dsp.channel;

import org.jspecify.annotations.NullMarked;
