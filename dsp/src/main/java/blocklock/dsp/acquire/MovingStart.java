package blocklock.dsp.acquire;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform;
import org.jspecify.annotations.Nullable;

/**
 * A first estimate for a channel that moves too fast for statistics over a whole excerpt. It fits
 * taps and their slopes to a few blocks, at a few places, since a fade may spoil any one.
 */
final class MovingStart {
  /** As shares of the excerpt. They lie within the middle part, which a trial runs over. */
  private static final double[] PLACES = {0.5, 0.35, 0.65};

  private static final int BLOCKS = 6;

  /** A trial runs over this many cells for each bit of a symbol, about the excerpt's middle. */
  private static final int NEAR_CELLS = 2048;

  /** A signal that cannot be locked on may cost this many decision steps, and one in 16 blocks. */
  private static final int FIRST_ROUNDS = 3000;

  private static final int BLOCKS_PER_ROUND = 16;

  /** A step on longer blocks than this counts for more. */
  private static final double USUAL_PERIOD = 80;

  private final BlockLayout layout;
  private final Excerpt excerpt;
  private final Cursor untuned = new Cursor();
  private double credit = FIRST_ROUNDS;
  private double creditedAt;
  private @Nullable FewBlockEstimator estimator;

  MovingStart(BlockLayout layout, Excerpt excerpt) {
    this.layout = layout;
    this.excerpt = excerpt;
  }

  /** Notes how the excerpt is read before other estimators retune it. */
  void mark() {
    untuned.set(excerpt.origin);
  }

  /** Tries places about blocks whose strongest path starts at {@code start}, modulo the period. */
  boolean passes(History history, Trial trial, int start) {
    Waveform waveform = layout.waveform();
    // A few blocks of a single carrier do not give the channel well enough for a denser grid.
    boolean decidable = waveform.ofdm() || waveform.constellation().levels() <= 4;
    if (!decidable || !FewBlockEstimator.supports(waveform)) {
      return false;
    }
    if (estimator == null) {
      estimator = new FewBlockEstimator(layout);
    }
    excerpt.origin.set(untuned);
    excerpt.read(history);
    int period = layout.plan().schedule().cycleLength();
    int blocks = Math.max(BLOCKS, layout.waveform().pilotPeriod());
    double now = excerpt.to() / excerpt.origin.step / period;
    credit = Math.min(FIRST_ROUNDS, credit + Math.max(0, now - creditedAt) / BLOCKS_PER_ROUND);
    creditedAt = Math.max(creditedAt, now);
    for (double place : PLACES) {
      if (credit <= 0) {
        return false;
      }
      double aside = (place - 0.5) * Math.min(excerpt.count(), 3 * NEAR_CELLS);
      int near = (int) (excerpt.count() / 2.0 + aside) - blocks * period / 2;
      int from = near + Math.floorMod(start - near, period);
      int to = Math.min(excerpt.count(), from + blocks * period + period / 2);
      var stretch = new FewBlockEstimator.Stretch(from, to, true, Double.NaN, Double.NaN, true);
      long before = estimator.rounds();
      BlockEstimate fit = estimator.estimate(excerpt.samples, excerpt.count(), stretch);
      credit -= (double) (estimator.rounds() - before) * Math.max(1, period / USUAL_PERIOD);
      if (fit != null && trial.run(history, estimate(fit, period)).passed()) {
        credit = FIRST_ROUNDS;
        return true;
      }
    }
    return false;
  }

  private FirstEstimate estimate(BlockEstimate fit, int period) {
    Waveform waveform = layout.waveform();
    int middle = fit.blocks() / 2;
    int position = fit.start() + (int) layout.plan().schedule().bodyStart(middle);
    double centre = position + waveform.blockSize() / 2.0;
    int bins = waveform.spectrumBins();
    Iq response = new Iq(bins);
    Iq slope = new Iq(bins);
    fit.response(centre, response);
    fit.response(centre + period, slope);
    SPECTRA.blend(slope, 1, response, 0, -1, 0, bins);
    return new FirstEstimate(
        position,
        fit.place() + middle,
        fit.phase(position),
        fit.frequency(),
        response,
        slope,
        1.5 * fit.noise(),
        false,
        0);
  }
}
