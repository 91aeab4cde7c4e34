package blocklock.dsp.kernel;

/** Loops over the bins of a block: equalizing and learning the channel. This is the scalar twin. */
public class SpectrumKernels {
  SpectrumKernels() {}

  /** {@code out = a conj(b)}. */
  public void multiplyConjugate(Iq a, Iq b, Iq out, int from, int to) {
    for (int i = from; i < to; i++) {
      float re = a.re[i] * b.re[i] + a.im[i] * b.im[i];
      out.im[i] = a.im[i] * b.re[i] - a.re[i] * b.im[i];
      out.re[i] = re;
    }
  }

  /** {@code out = x weights}. */
  public void scale(Iq x, float[] weights, Iq out, int from, int to) {
    for (int i = from; i < to; i++) {
      out.re[i] = x.re[i] * weights[i];
      out.im[i] = x.im[i] * weights[i];
    }
  }

  /** {@code x[i] = keep x[i] + share other[offset + i]}. */
  public void blend(Iq x, float keep, Iq other, int offset, float share, int from, int to) {
    for (int i = from; i < to; i++) {
      x.re[i] = x.re[i] * keep + other.re[offset + i] * share;
      x.im[i] = x.im[i] * keep + other.im[offset + i] * share;
    }
  }

  /** {@code x -= share weights other}. */
  public void subtractScaled(Iq x, float share, float[] weights, Iq other, int from, int to) {
    for (int i = from; i < to; i++) {
      float weight = weights[i] * share;
      x.re[i] -= other.re[i] * weight;
      x.im[i] -= other.im[i] * weight;
    }
  }

  /**
   * Turns {@code x[i]} by {@code share radians[i]}, which is at most a quarter turn. The series for
   * sine and cosine are good to -75 dB there.
   */
  public void turn(Iq x, float[] radians, float share, int from, int to) {
    for (int i = from; i < to; i++) {
      float angle = radians[i] * share;
      float square = angle * angle;
      float sine = (((square * (-1f / 5040) + 1f / 120) * square - 1f / 6) * square + 1) * angle;
      float cosine =
          (((square * (1f / 40320) - 1f / 720) * square + 1f / 24) * square - 0.5f) * square + 1;
      float re = x.re[i] * cosine - x.im[i] * sine;
      x.im[i] = x.re[i] * sine + x.im[i] * cosine;
      x.re[i] = re;
    }
  }

  /** {@code out[i]} is the sum over m of {@code taps[m] x[offset + i + m]}. */
  public void filter(Iq x, int offset, Iq taps, Iq out, int from, int to) {
    for (int i = from; i < to; i++) {
      float re = 0;
      float im = 0;
      for (int m = 0, at = offset + i; m < taps.length(); m++, at++) {
        re += x.re[at] * taps.re[m] - x.im[at] * taps.im[m];
        im += x.re[at] * taps.im[m] + x.im[at] * taps.re[m];
      }
      out.re[i] = re;
      out.im[i] = im;
    }
  }

  /**
   * Weights {@code length} samples and adds them up modulo the length of {@code out}, which must
   * divide it: {@code out[i]} is the sum of {@code weights[first + n] x[offset + n]} over all such
   * n. Only the entries from {@code from} on are written.
   */
  public void fold(Iq x, int offset, float[] weights, int first, int length, Iq out, int from) {
    int size = out.length();
    for (int i = from; i < size; i++) {
      float re = 0;
      float im = 0;
      for (int n = i; n < length; n += size) {
        re += x.re[offset + n] * weights[first + n];
        im += x.im[offset + n] * weights[first + n];
      }
      out.re[i] = re;
      out.im[i] = im;
    }
  }

  /** {@code cross += y conj(x)} and {@code power += |x|^2 + doubt}. */
  public void accumulate(Iq y, Iq x, float[] doubt, Iq cross, float[] power, int from, int to) {
    for (int i = from; i < to; i++) {
      cross.re[i] += y.re[i] * x.re[i] + y.im[i] * x.im[i];
      cross.im[i] += y.im[i] * x.re[i] - y.re[i] * x.im[i];
      power[i] += x.re[i] * x.re[i] + x.im[i] * x.im[i] + doubt[i];
    }
  }

  /** Sets {@code re} and {@code im} to the sum of {@code weights a conj(b)}. */
  public void weightedProduct(Iq a, Iq b, float[] weights, int from, int to, Sums sums) {
    sums.clear();
    for (int i = from; i < to; i++) {
      sums.re += weights[i] * (a.re[i] * b.re[i] + a.im[i] * b.im[i]);
      sums.im += weights[i] * (a.im[i] * b.re[i] - a.re[i] * b.im[i]);
    }
  }

  /**
   * {@code out = 1 / (power + noise)}. Sets {@code weight} to the sum of {@code out}, and {@code
   * energy} to that of {@code out power}.
   */
  public void invert(float[] power, float noise, float[] out, int from, int to, Sums sums) {
    sums.clear();
    for (int i = from; i < to; i++) {
      out[i] = 1 / (power[i] + noise);
      sums.weight += out[i];
      sums.energy += out[i] * power[i];
    }
  }
}
