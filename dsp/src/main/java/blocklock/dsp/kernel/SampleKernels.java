package blocklock.dsp.kernel;

/** Loops over samples in time: DC removal, mixing and correlation. This is the scalar twin. */
public class SampleKernels {
  /** The samples on either side that {@link #stretch} takes a derivative from. */
  public static final int DERIVATIVE_REACH = 3;

  /** A least-squares differentiator for up to 0.41 cycles a sample, good to -21 dB. */
  static final float[] DERIVATIVE = {0.9389f, -0.3843f, 0.1752f};

  SampleKernels() {}

  /**
   * Subtracts a constant in place. Sets {@code peak} to the largest |I| or |Q| before that, or NaN.
   */
  public void subtract(Iq x, float re, float im, int from, int to, Sums sums) {
    sums.peak = 0;
    for (int i = from; i < to; i++) {
      sums.peak = Math.max(sums.peak, Math.max(Math.abs(x.re[i]), Math.abs(x.im[i])));
      x.re[i] -= re;
      x.im[i] -= im;
    }
  }

  /** Sets {@code peak} to the largest |I| or |Q|, or NaN. */
  public void peak(Iq x, int from, int to, Sums sums) {
    sums.peak = 0;
    for (int i = from; i < to; i++) {
      sums.peak = Math.max(sums.peak, Math.max(Math.abs(x.re[i]), Math.abs(x.im[i])));
    }
  }

  /** Sets {@code re} and {@code im} to the sum of the samples. */
  public void sum(Iq x, int from, int to, Sums sums) {
    sums.clear();
    for (int i = from; i < to; i++) {
      sums.re += x.re[i];
      sums.im += x.im[i];
    }
  }

  /** {@code out[i] = (in[offset + i] - dc) * tone[i] * gain}. */
  public void mix(Iq in, int offset, Iq tone, Mixing by, Iq out, int from, int to) {
    for (int i = from; i < to; i++) {
      float re = in.re[offset + i] - by.dcRe;
      float im = in.im[offset + i] - by.dcIm;
      float turnRe = tone.re[i] * by.gainRe - tone.im[i] * by.gainIm;
      float turnIm = tone.re[i] * by.gainIm + tone.im[i] * by.gainRe;
      out.re[i] = re * turnRe - im * turnIm;
      out.im[i] = re * turnIm + im * turnRe;
    }
  }

  /**
   * Sets {@code out[i]} to the signal {@code drift times[i]} samples after {@code in[i +
   * DERIVATIVE_REACH]}, to first order.
   */
  public void stretch(Iq in, float[] times, float drift, Iq out, int from, int to) {
    for (int i = from; i < to; i++) {
      out.re[i] = in.re[i + DERIVATIVE_REACH] + derivative(in.re, i) * (times[i] * drift);
      out.im[i] = in.im[i + DERIVATIVE_REACH] + derivative(in.im, i) * (times[i] * drift);
    }
  }

  private static float derivative(float[] x, int i) {
    return (x[i + 4] - x[i + 2]) * DERIVATIVE[0]
        + (x[i + 5] - x[i + 1]) * DERIVATIVE[1]
        + (x[i + 6] - x[i]) * DERIVATIVE[2];
  }

  /** With {@code n = offset + i}: {@code products[i] += x[n + lag] conj(x[n])}. */
  public void addLagProducts(Iq x, int offset, int lag, Iq products, int from, int to) {
    for (int i = from; i < to; i++) {
      int n = offset + i;
      products.re[i] += x.re[n + lag] * x.re[n] + x.im[n + lag] * x.im[n];
      products.im[i] += x.im[n + lag] * x.re[n] - x.re[n + lag] * x.im[n];
    }
  }

  /** {@code energy[i] += |x[offset + i]|^2}. */
  public void addEnergy(Iq x, int offset, float[] energy, int from, int to) {
    for (int i = from; i < to; i++) {
      energy[i] += x.re[offset + i] * x.re[offset + i] + x.im[offset + i] * x.im[offset + i];
    }
  }

  /**
   * Sets {@code re} and {@code im} to the sum of {@code a[offset + i] conj(b[i])}, and {@code
   * energy} to the mean of the two runs' energies.
   */
  public void correlate(Iq a, int offset, Iq b, int from, int to, Sums sums) {
    sums.clear();
    for (int i = from; i < to; i++) {
      float re = a.re[offset + i];
      float im = a.im[offset + i];
      sums.re += re * b.re[i] + im * b.im[i];
      sums.im += im * b.re[i] - re * b.im[i];
      sums.energy += (re * re + im * im + b.re[i] * b.re[i] + b.im[i] * b.im[i]) / 2;
    }
  }

  /** The constants of {@link #mix}. */
  public static final class Mixing {
    public float dcRe;
    public float dcIm;
    public float gainRe = 1;
    public float gainIm;
  }
}
