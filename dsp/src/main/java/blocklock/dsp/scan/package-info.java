/** Finds the block structure of an unknown signal. Start at {@link BlockScanner}. */
@NullMarked
package blocklock.dsp.scan;

import org.jspecify.annotations.NullMarked;
