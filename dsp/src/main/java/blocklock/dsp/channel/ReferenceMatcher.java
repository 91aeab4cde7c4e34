package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.KnownCells;

/**
 * Finds a block of known carriers in a spectrum, at any shift of whole carriers. It compares the
 * steps in phase from each carrier to the next, which neither the timing nor a smooth channel
 * changes. All steps count the same, so a tone or a cut band edge costs only its own carriers.
 */
public final class ReferenceMatcher {
  public static final int ABSENT = Integer.MIN_VALUE;

  /**
   * Other cells give a score with a unit exponential law, so 2048 shifts reach this once in 5e9.
   */
  private static final double LEAST_SCORE = 30;

  private final int size;
  private final Fft fft;
  private final Iq steps;
  private final Iq expected;
  private final double knownSteps;

  public ReferenceMatcher(KnownCells known, int size) {
    this.size = size;
    fft = Fft.of(size);
    steps = new Iq(size);
    expected = new Iq(size);
    findSteps(known.spectrum(size));
    knownSteps = steps.meanPower(0, size) * size;
    fft.forward(steps, expected);
  }

  /** How many carriers too high the known block lies, or {@link #ABSENT}. */
  public int shiftOf(Iq spectrum) {
    findSteps(spectrum);
    fft.forward(steps, steps);
    SPECTRA.multiplyConjugate(steps, expected, steps, 0, size);
    fft.inverse(steps, steps);
    int best = 0;
    for (int shift = 1; shift < size; shift++) {
      best = steps.power(shift) > steps.power(best) ? shift : best;
    }
    double score = steps.power(best) / (knownSteps * size * size);
    return score > LEAST_SCORE ? BlockLayout.carrier(best, size) : ABSENT;
  }

  private void findSteps(Iq spectrum) {
    for (int bin = 0, below = size - 1; bin < size; below = bin++) {
      double re =
          (double) spectrum.re[bin] * spectrum.re[below]
              + (double) spectrum.im[bin] * spectrum.im[below];
      double im =
          (double) spectrum.im[bin] * spectrum.re[below]
              - (double) spectrum.re[bin] * spectrum.im[below];
      double scale = 1 / Math.sqrt(re * re + im * im + Double.MIN_NORMAL);
      steps.set(bin, re * scale, im * scale);
    }
  }
}
