package blocklock.dsp.acquire;

import blocklock.dsp.frontend.History;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.PacketPlan;

/**
 * Finds packets in a stream at their own rate, with a few operations a sample and no allocation.
 *
 * <p>It correlates each period with the one before (Schmidl and Cox 1997). Each correlation is
 * taken about the periods' own means and divided by their own energy, so neither DC nor a step in
 * level shows. Where a stretch that repeats is followed by one that does not, which a tone never
 * is, a {@link TrainingMatch} has the last word.
 */
public final class PreambleDetector {
  /**
   * The least correlation, in deviations of that of white noise, which exceeds it in exp(-3.5^2),
   * or 5e-6, of all periods. A preamble of 160 samples reaches it at an SNR of -4 dB.
   */
  private static final double DEVIATIONS = 3.5;

  /** The periods for which a peak must stay the highest. */
  private static final int PEAK_PERIODS = 3;

  /** With less than this share of its energy left about its mean, a period is rounding error. */
  private static final float LEAST_VARIATION = 1e-5f;

  private static final int RUN_PERIODS = 8;

  private final int period;
  private final int window;
  private final double threshold;
  private final TrainingMatch training;
  private final RepetitionDc dc;
  private final Arrival arrival = new Arrival();
  private final Iq run;
  private final int lookAhead;
  private final int lookBack;

  /** The last correlations, and their sum as it stood at each of them. */
  private final Iq correlations;

  private final Iq sums;
  private int slot;
  private double sumRe;
  private double sumIm;
  private float meanRe;
  private float meanIm;
  private float energy;

  /** The first sample of the next period, and that period's place in the run. */
  private long position;

  private int inRun = RUN_PERIODS;
  private double peak;
  private double peakTurns;
  private long peakEnd;
  private long quietUntil;

  public PreambleDetector(PacketPlan plan) {
    period = plan.period();
    window = plan.periods() - 1;
    threshold = DEVIATIONS * Math.sqrt((double) window / period);
    training = new TrainingMatch(plan);
    dc = new RepetitionDc(plan);
    run = new Iq((RUN_PERIODS + 1) * period);
    correlations = new Iq(window);
    sums = new Iq(window);
    lookAhead = Math.max(RUN_PERIODS * period, training.lookAhead() - window * period);
    lookBack = (window + PEAK_PERIODS + 1) * period + training.lookBack();
  }

  /** Searches on, as far as the history allows. Returns true as soon as it has found a packet. */
  public boolean search(History history) {
    while (position + lookAhead <= history.end()) {
      if (inRun == RUN_PERIODS) {
        history.copyTo(position - period, run, run.length());
        inRun = 0;
      }
      position += period;
      correlate(++inRun * period);
      if (passedPeak() && training.find(history, peakEnd, peakTurns / period, arrival)) {
        dc.measure(history, arrival);
        quietUntil = arrival.window + training.length();
        return true;
      }
    }
    return false;
  }

  /** The packet last found. */
  public Arrival arrival() {
    return arrival;
  }

  /** No packet that is yet to be found starts before this sample. */
  public long cleared() {
    return position - lookBack;
  }

  /** The most by which that lags behind the history's end after a search. */
  public int delay() {
    return lookAhead + lookBack;
  }

  /** Takes the period at this place in the run. */
  private void correlate(int from) {
    float[] re = run.re;
    float[] im = run.im;
    float totalRe = 0;
    float totalIm = 0;
    float total = 0;
    float productRe = 0;
    float productIm = 0;
    for (int i = from, before = from - period; before < from; i++, before++) {
      totalRe += re[i];
      totalIm += im[i];
      total += re[i] * re[i] + im[i] * im[i];
      productRe += re[i] * re[before] + im[i] * im[before];
      productIm += im[i] * re[before] - re[i] * im[before];
    }
    productRe -= totalRe * meanRe + totalIm * meanIm;
    productIm -= totalIm * meanRe - totalRe * meanIm;
    meanRe = totalRe / period;
    meanIm = totalIm / period;
    float varying = total - totalRe * meanRe - totalIm * meanIm;
    boolean usable = varying > LEAST_VARIATION * total + Float.MIN_NORMAL;
    float scale = usable ? 2 / (varying + energy) : 0;
    energy = usable ? varying : 0;

    slot = slot + 1 == window ? 0 : slot + 1;
    sumRe += (double) (productRe * scale) - correlations.re[slot];
    sumIm += (double) (productIm * scale) - correlations.im[slot];
    correlations.set(slot, productRe * scale, productIm * scale);
  }

  /** Compares the window before the latest with the latest. True once their contrast has peaked. */
  private boolean passedPeak() {
    long end = position - (long) window * period;
    double earlier = sums.power(slot);
    if (earlier > threshold * threshold && end >= quietUntil) {
      double contrast = Math.sqrt(earlier) - Math.sqrt(sumRe * sumRe + sumIm * sumIm);
      if (contrast > Math.max(peak, threshold / 2)) {
        peak = contrast;
        peakEnd = end;
        peakTurns = Phasor.turns(sums.re[slot], sums.im[slot]);
      }
    }
    sums.set(slot, sumRe, sumIm);
    boolean passed = peak > 0 && end - peakEnd >= (long) PEAK_PERIODS * period;
    peak = passed ? 0 : peak;
    return passed;
  }
}
