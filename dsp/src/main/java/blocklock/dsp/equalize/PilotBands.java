package blocklock.dsp.equalize;

import blocklock.dsp.kernel.Iq;

/**
 * The gain that the pilots of a block show in each of a few bands of neighbouring carriers. A band
 * beyond a null may be a quarter turn off while the sum over all pilots still looks right.
 */
public final class PilotBands {
  public static final int MOST = 8;

  private final double[] re = new double[MOST];
  private final double[] im = new double[MOST];
  private final double[] energy = new double[MOST];

  /**
   * The log-likelihood ratio of a band that is a quarter turn off, one way, to one that is right.
   * Half a turn shows in both ways.
   *
   * @param way 1 or -1
   * @param leastVariance how far off the gain of a good band may be, however clean the signal
   */
  public double evidence(int band, int way, double leastVariance) {
    return 2 * (way * im[band] - re[band]) / (1 + leastVariance * energy[band]);
  }

  /**
   * Writes how far a band's gain is from 1, in standard deviations. Returns its inverse variance.
   */
  public double error(int band, Iq out) {
    double scale = 1 / Math.sqrt(energy[band] + Double.MIN_NORMAL);
    out.set(band, (re[band] - energy[band]) * scale, im[band] * scale);
    return energy[band];
  }

  void clear() {
    for (int band = 0; band < MOST; band++) {
      re[band] = 0;
      im[band] = 0;
      energy[band] = 0;
    }
  }

  /** Adds {@code seen conj(known)} and {@code |known|^2}, both over the cell's noise variance. */
  void add(int band, double productRe, double productIm, double knownEnergy) {
    re[band] += productRe;
    im[band] += productIm;
    energy[band] += knownEnergy;
  }
}
