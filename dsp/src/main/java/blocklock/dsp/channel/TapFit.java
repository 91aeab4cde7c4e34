package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Sums;
import java.util.Arrays;

/**
 * Fits a frequency response whose taps lie in a window of delays to measurements of unequal weight,
 * by conjugate gradients at two FFTs an iteration. Bins of weight 0 are interpolated, so null
 * carriers and scattered pilots need no special care, and no matrix grows with the block.
 */
final class TapFit {
  /** Enough for the few slow modes that band edges give. */
  static final int FULL_ITERATIONS = 24;

  private static final int SPARSE_ROUNDS = 5;
  private static final double LEAST_PRIOR = 1e-8;

  private final int size;
  private final Fft fft;
  private final float[] window;
  private final Iq gradient;
  private final Iq direction;
  private final Iq spectrum;
  private final Iq residual;
  private final Iq measured;
  private final Iq taps;
  private final float[] prior;
  private final float[] precision;
  private final Sums sums = new Sums();

  TapFit(int size) {
    this.size = size;
    fft = Fft.of(size);
    window = new float[size];
    gradient = new Iq(size);
    direction = new Iq(size);
    spectrum = new Iq(size);
    residual = new Iq(size);
    measured = new Iq(size);
    taps = new Iq(size);
    prior = new float[size];
    precision = new float[size];
  }

  /** Allows taps at delays {@code first} to {@code last}, inclusive, which wrap around. */
  void setWindow(int first, int last) {
    Arrays.fill(window, 0f);
    for (int delay = first; delay <= last; delay++) {
      window[Math.floorMod(delay, size)] = 1;
    }
  }

  /** Replaces {@code response} by the nearest one that the window allows. */
  void project(Iq response, float[] weights, int iterations) {
    SPECTRA.scale(response, weights, residual, 0, size);
    solve(residual, weights, iterations, response);
  }

  /**
   * Finds the response that best explains {@code weighted}, which is the measurements times their
   * weights. What it cannot explain is left there.
   */
  void solve(Iq weighted, float[] weights, int iterations, Iq response) {
    response.clear(0, size);
    double first = 0;
    double previous = 0;
    for (int iteration = 0; iteration < iterations; iteration++) {
      fft.inverse(weighted, gradient);
      SPECTRA.scale(gradient, window, gradient, 0, size);
      double norm = energy(gradient, window);
      first = Math.max(first, norm);
      if (!(norm > 1e-11 * first)) {
        return;
      }
      if (iteration == 0) {
        gradient.copyTo(0, direction, 0, size);
      } else {
        SPECTRA.blend(direction, (float) (norm / previous), gradient, 0, 1, 0, size);
      }
      previous = norm;
      fft.forward(direction, spectrum);
      float step = (float) (norm / (energy(spectrum, weights) + Float.MIN_NORMAL));
      SPECTRA.blend(response, 1, spectrum, 0, step, 0, size);
      SPECTRA.subtractScaled(weighted, step, weights, spectrum, 0, size);
    }
  }

  /**
   * Like {@link #project}, for few and noisy measurements whose weights are their inverse
   * variances. Each round takes the taps' power from the round before as their prior, so taps that
   * only noise supports die away, and the band's edges are extrapolated from the real paths alone.
   */
  void projectSparsely(Iq response, float[] weights) {
    SPECTRA.scale(response, weights, measured, 0, size);
    int allowed = 0;
    for (float inWindow : window) {
      allowed += (int) inWindow;
    }
    for (int delay = 0; delay < size; delay++) {
      prior[delay] = window[delay] / allowed;
    }
    for (int round = 0; round < SPARSE_ROUNDS; round++) {
      solveWithPrior(weights);
      for (int delay = 0; delay < size; delay++) {
        prior[delay] = window[delay] * (float) (taps.power(delay) + LEAST_PRIOR);
      }
    }
    fft.forward(taps, response);
  }

  /** Conjugate gradients on the posterior, preconditioned by the prior. */
  private void solveWithPrior(float[] weights) {
    for (int delay = 0; delay < size; delay++) {
      precision[delay] = prior[delay] > 0 ? 1 / prior[delay] : 0;
    }
    measured.copyTo(0, residual, 0, size);
    taps.clear();
    direction.clear();
    double previous = Double.POSITIVE_INFINITY;
    for (int iteration = 0; iteration < FULL_ITERATIONS; iteration++) {
      fft.inverse(residual, gradient);
      SPECTRA.scale(gradient, prior, gradient, 0, size);
      SPECTRA.blend(gradient, 1, taps, 0, -1, 0, size);
      double norm = energy(gradient, precision);
      if (!(norm > 1e-3)) {
        return;
      }
      SPECTRA.blend(direction, (float) (norm / previous), gradient, 0, 1, 0, size);
      previous = norm;
      fft.forward(direction, spectrum);
      float step = (float) (norm / (energy(spectrum, weights) + energy(direction, precision)));
      SPECTRA.blend(taps, 1, direction, 0, step, 0, size);
      SPECTRA.subtractScaled(residual, step, weights, spectrum, 0, size);
    }
  }

  /** The share of a response's energy that lies in taps outside the window. */
  double shareOutside(Iq response) {
    fft.inverse(response, gradient);
    double inside = energy(gradient, window);
    return 1 - inside / (gradient.meanPower(0, size) * size + Float.MIN_NORMAL);
  }

  private double energy(Iq x, float[] weights) {
    SPECTRA.weightedProduct(x, x, weights, 0, size, sums);
    return sums.re;
  }
}
