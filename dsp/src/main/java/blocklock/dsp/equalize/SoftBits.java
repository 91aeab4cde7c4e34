package blocklock.dsp.equalize;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Constellation;

/** Max-log likelihood ratios, {@code ln P(0) / P(1)}, for the bits of equalized symbols. */
public final class SoftBits {
  private SoftBits() {}

  /** Writes {@code bitsPerSymbol} ratios for each of {@code count} symbols, in the bits' order. */
  public static void compute(
      Constellation constellation, Iq symbols, float[] variances, int count, float[] out) {
    int bits = constellation.bitsPerSymbol();
    for (int i = 0; i < count; i++) {
      float precision = 1 / variances[i];
      axis(constellation, symbols.re[i], precision, out, i * bits);
      if (bits > 1) {
        axis(constellation, symbols.im[i], precision, out, i * bits + 1);
      }
    }
  }

  /**
   * Each bit of a Gray axis is the sign of the value folded about the boundary of the bit before.
   * The nearest point of the other sign is then the first past 0, and that of the same sign is the
   * nearest of all.
   */
  private static void axis(Constellation grid, float value, float precision, float[] out, int at) {
    float half = grid.halfSpacing();
    for (int levels = grid.levels() / 2; levels > 0; levels /= 2, at += 2) {
      float size = Math.abs(value);
      float nearest = (2 * Math.min(levels - 1, (int) (size / (2 * half))) + 1) * half;
      float gap = (size + half) * (size + half) - (size - nearest) * (size - nearest);
      out[at] = Math.copySign(gap, value) * precision;
      value = levels * half - size;
    }
  }
}
