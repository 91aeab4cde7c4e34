/** From clean samples to equalized blocks: searching, acquiring and tracking. */
@NullMarked
package blocklock.dsp.demodulate;

import org.jspecify.annotations.NullMarked;
