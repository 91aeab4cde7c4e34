package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Excerpt;
import blocklock.dsp.acquire.FirstEstimate;
import blocklock.dsp.acquire.Trial;
import blocklock.dsp.channel.PilotInterpolation;
import blocklock.dsp.equalize.Observation;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;

/**
 * Tries a first estimate by its pilots. They must agree from block to block, and across carriers
 * they must show a channel that is about as short as the guard.
 */
final class PilotTrial implements Trial {
  private static final int SWEEPS = 3;

  /** Halfway between pilots of the wrong values and a channel that lies within the guard. */
  private static final double LEAST_CONCENTRATION = 0.5;

  private static final double LEAST_TRUSTED_SHARE = 0.6;

  /**
   * The lock test holds no signal under -10 dB. A few continual pilots that agree among wrong ones
   * look like such a signal.
   */
  private static final double LEAST_SNR = 0.1;

  /** Enough for the loops to settle; more would only cost time. */
  private static final int MOST_BLOCKS = 48;

  private final PilotTracker tracker;
  private final PilotInterpolation identifier;
  private final Excerpt excerpt;
  private int blocks;
  private int trusted;
  private double misfit;
  private long cells;

  PilotTrial(PilotTracker tracker, PilotInterpolation identifier, Excerpt excerpt) {
    this.tracker = tracker;
    this.identifier = identifier;
    this.excerpt = excerpt;
  }

  @Override
  public Fit run(History history, FirstEstimate estimate) {
    Cursor at = excerpt.cursorAt(estimate);
    tracker.start(at, estimate.block(), excerpt.gain(), estimate.centreDelay());
    int most = Math.max(MOST_BLOCKS, 4 * tracker.layout.plan().patternBlocks());
    long reach = (long) (most * tracker.schedule.period() * at.step / 2);
    long from = Math.max(excerpt.from(), at.sample - reach);
    long to = Math.min(excerpt.to(), at.sample + reach);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      blocks = 0;
      trusted = 0;
      misfit = 0;
      cells = 0;
      if (tracker.sweep(history, sweep % 2 == 0 ? 1 : -1, from, to, this::take) == Verdict.LOST) {
        return Fit.FAILED;
      }
    }
    boolean passed =
        trusted > LEAST_TRUSTED_SHARE * blocks
            && identifier.statistics().snr() > LEAST_SNR
            && identifier.concentration() > LEAST_CONCENTRATION;
    return passed ? new Fit(true, misfit / Math.max(1, cells), new float[0]) : Fit.FAILED;
  }

  private Verdict take(History history) {
    Verdict verdict = tracker.receive(history);
    if (!Double.isNaN(identifier.agreement().evidence())) {
      blocks++;
      trusted += verdict == Verdict.TRUSTED ? 1 : 0;
    }
    Observation seen = tracker.ready();
    if (seen != null) {
      addMisfit(seen);
    }
    return verdict;
  }

  /**
   * Minus the log-likelihood of the data cells, taken as Gaussian. An echo that was mistaken for
   * its alias fits the pilots as well as the real one, but puts its nulls where the data has none.
   */
  private void addMisfit(Observation seen) {
    for (int bin : tracker.layout.data(seen.block)) {
      double variance = seen.power[bin] + seen.noise;
      misfit += Math.log(variance) + seen.spectrum.power(bin) / variance;
      cells++;
    }
  }
}
