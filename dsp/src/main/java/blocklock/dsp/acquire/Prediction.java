package blocklock.dsp.acquire;

import blocklock.dsp.kernel.Iq;

/**
 * The best linear predictor of a run of samples, by Burg's (1975) method, which needs no window.
 *
 * @param filter the prediction-error filter, whose first tap is 1
 * @param error the power that it leaves
 */
record Prediction(Iq filter, double error) {
  static Prediction of(Iq samples, int from, int count, int order) {
    Iq forward = new Iq(count);
    Iq backward = new Iq(count);
    samples.copyTo(from, forward, 0, count);
    samples.copyTo(from, backward, 0, count);
    Iq filter = new Iq(order + 1);
    Iq last = new Iq(order + 1);
    filter.re[0] = 1;
    double error = forward.meanPower(0, count);
    for (int m = 1; m <= order; m++) {
      double re = 0;
      double im = 0;
      double energy = 1e-30;
      for (int n = m; n < count; n++) {
        re += forward.re[n] * backward.re[n - m] + forward.im[n] * backward.im[n - m];
        im += forward.im[n] * backward.re[n - m] - forward.re[n] * backward.im[n - m];
        energy += forward.power(n) + backward.power(n - m);
      }
      re *= -2 / energy;
      im *= -2 / energy;
      for (int n = m; n < count; n++) {
        float fRe = forward.re[n];
        float fIm = forward.im[n];
        float bRe = backward.re[n - m];
        float bIm = backward.im[n - m];
        forward.set(n, fRe + re * bRe - im * bIm, fIm + re * bIm + im * bRe);
        backward.set(n - m, bRe + re * fRe + im * fIm, bIm + re * fIm - im * fRe);
      }
      filter.copyTo(0, last, 0, m + 1);
      for (int i = 1; i <= m; i++) {
        filter.re[i] += (float) (re * last.re[m - i] + im * last.im[m - i]);
        filter.im[i] += (float) (im * last.re[m - i] - re * last.im[m - i]);
      }
      error *= Math.max(0, 1 - re * re - im * im);
    }
    return new Prediction(filter, error);
  }

  /** Writes the first taps of the minimum-phase channel that has the samples' spectrum. */
  void channel(Iq taps, int first, int count) {
    taps.set(first, Math.sqrt(error), 0);
    for (int n = 1; n < count; n++) {
      double re = 0;
      double im = 0;
      for (int i = 1; i <= Math.min(n, filter.length() - 1); i++) {
        re -= filter.re[i] * taps.re[first + n - i] - filter.im[i] * taps.im[first + n - i];
        im -= filter.re[i] * taps.im[first + n - i] + filter.im[i] * taps.re[first + n - i];
      }
      taps.set(first + n, re, im);
    }
  }
}
