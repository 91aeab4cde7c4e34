/** What a signal is made of, and where each part of it lies. */
@NullMarked
package blocklock.dsp.waveform;

import org.jspecify.annotations.NullMarked;
