/** Sources and sinks of samples. Nothing here knows of waveforms. */
@NullMarked
package blocklock.hw;

import org.jspecify.annotations.NullMarked;
