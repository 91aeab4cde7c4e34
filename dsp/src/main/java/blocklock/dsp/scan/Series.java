package blocklock.dsp.scan;

import blocklock.dsp.kernel.Iq;
import java.util.Arrays;

/** Plain arithmetic on runs of numbers. */
final class Series {
  private Series() {}

  static double mean(float[] values, int from, int count) {
    double sum = 0;
    for (int i = from; i < from + count; i++) {
      sum += values[i];
    }
    return sum / count;
  }

  static double sinc(double x) {
    return x == 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
  }

  static double quantile(double[] values, double share) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return sorted[(int) (share * (sorted.length - 1))];
  }

  /** The mean power of each {@code step} samples, as the real part. */
  static Iq power(Iq samples, int step) {
    Iq power = lagProduct(samples, 0, step);
    Arrays.fill(power.im, 0);
    return power;
  }

  /** The mean of x(n + lag) conj(x(n)) over each {@code step} samples. */
  static Iq lagProduct(Iq x, int lag, int step) {
    Iq product = new Iq((x.length() - lag) / step);
    for (int i = 0; i < product.length(); i++) {
      correlate(x, lag, i * step, step, 1f / step, product, i);
    }
    return product;
  }

  /** Adds the sum of x(n + lag) conj(x(n)) over {@code count} samples, scaled, to one element. */
  static void correlate(Iq x, int lag, int from, int count, float scale, Iq sums, int index) {
    float re = 0;
    float im = 0;
    for (int n = from; n < from + count; n++) {
      re += x.re[n + lag] * x.re[n] + x.im[n + lag] * x.im[n];
      im += x.im[n + lag] * x.re[n] - x.re[n + lag] * x.im[n];
    }
    sums.re[index] += scale * re;
    sums.im[index] += scale * im;
  }

  static void scale(Iq samples, int index, double gain) {
    samples.set(index, samples.re[index] * gain, samples.im[index] * gain);
  }

  /** Each value becomes the mean of those within {@code reach}, round the circle. */
  static double[] smoothCircle(double[] values, int reach) {
    double[] smooth = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      for (int k = -reach; k <= reach; k++) {
        smooth[i] += values[Math.floorMod(i + k, values.length)] / (2 * reach + 1);
      }
    }
    return smooth;
  }
}
