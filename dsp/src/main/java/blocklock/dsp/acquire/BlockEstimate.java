package blocklock.dsp.acquire;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;

/**
 * What a few blocks say of their link. With x the blocks as sent, from 0 on, sample n is {@code
 * exp(j 2 pi frequency (n - middle)) sum_i (taps[i] + (n - middle) slopes[i]) x[n - start - i +
 * PRECURSORS]} and noise.
 *
 * @param start where the first block begins, guard included, such that the paths lie in the middle
 *     of the guard's length after it
 * @param blocks how many blocks were fitted, all of which are there
 * @param place the first one's number in the pilot pattern
 * @param middle the sample at which the taps hold and the carrier's phase is 0
 * @param frequency the carrier offset, in cycles a sample
 * @param slopes each tap's change in a sample; zeros unless the channel was said to move
 * @param noise the power of what the fit leaves of a sample
 * @param power the mean power of a sample
 * @param evidence the log-likelihood ratio of this fit against Gaussian noise of any spectrum
 */
public record BlockEstimate(
    int start,
    int blocks,
    int place,
    int middle,
    double frequency,
    Iq taps,
    Iq slopes,
    double noise,
    double power,
    double evidence) {

  /** The taps before the delay of 0, and after the guard's length: room for a pulse's tails. */
  public static final int PRECURSORS = 3;

  /** The carrier's phase at a sample, in turns. */
  public double phase(double sample) {
    return frequency * (sample - middle);
  }

  /** Writes the channel at a sample as the bins of an unscaled DFT of the size of {@code out}. */
  public void response(double sample, Iq out) {
    Phasor phasor = new Phasor();
    for (int bin = 0; bin < out.length(); bin++) {
      double sumRe = 0;
      double sumIm = 0;
      for (int i = 0; i < taps.length(); i++) {
        double re = taps.re[i] + (sample - middle) * slopes.re[i];
        double im = taps.im[i] + (sample - middle) * slopes.im[i];
        phasor.set((double) bin * (PRECURSORS - i) / out.length());
        sumRe += re * phasor.re - im * phasor.im;
        sumIm += re * phasor.im + im * phasor.re;
      }
      out.set(bin, sumRe, sumIm);
    }
  }
}
