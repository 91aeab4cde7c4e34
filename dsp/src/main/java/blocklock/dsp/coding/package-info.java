/**
 * Carries a file in frames of blocks: scrambled, checked, coded and interleaved. Only {@link
 * blocklock.dsp.coding.Framer}, {@link blocklock.dsp.coding.Deframer} and {@link
 * blocklock.dsp.coding.PayloadFormat} are for users; the codes are shared with the standards.
 */
@NullMarked
package blocklock.dsp.coding;

import org.jspecify.annotations.NullMarked;
