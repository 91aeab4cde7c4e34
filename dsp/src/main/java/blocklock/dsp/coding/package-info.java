/** Carries a file in frames of blocks: scrambled, checked, coded and interleaved. */
@NullMarked
package blocklock.dsp.coding;

import org.jspecify.annotations.NullMarked;
