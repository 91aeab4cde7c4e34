/** Waveform files to validated records, and the built-in waveforms. */
@NullMarked
package blocklock.config;

import org.jspecify.annotations.NullMarked;
