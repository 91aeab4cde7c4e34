/** From the source's samples to clean ones at the waveform's rate. */
@NullMarked
package blocklock.dsp.frontend;

import org.jspecify.annotations.NullMarked;
