/** Recordings and pipes: SigMF, WAV, Sun audio and raw samples. Start at {@link Recordings}. */
@NullMarked
package blocklock.hw.file;

import org.jspecify.annotations.NullMarked;
