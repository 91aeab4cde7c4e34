package blocklock.dsp.acquire;

import blocklock.dsp.acquire.BurstFinder.Burst;
import blocklock.dsp.acquire.FewBlockEstimator.Stretch;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Makes the first estimate of a burst, with a {@link FewBlockEstimator}. It chooses which blocks to
 * fit, and at which phase of the symbol clock to read them. It may run on another thread.
 */
public final class BurstAcquisition {
  /**
   * Where the chain starts on a burst.
   *
   * @param cursor at the body of the first block that was fitted
   * @param blocks how many were fitted
   * @param gain brings the samples to the scale of the response and the noise
   */
  public record Start(Cursor cursor, int blocks, double gain, FirstEstimate estimate) {}

  /**
   * The decision steps that are saved up for one burst, at most. A burst that is decoded gives them
   * all back, and time gives back one for every few blocks. So other people's bursts, however many,
   * take a bounded share of the time.
   */
  private static final int MOST_ROUNDS = 1200;

  private static final int BLOCKS_PER_ROUND = 8;

  /** Every burst gets the first start or two, which decode most. */
  private static final int LEAST_ROUNDS = 40;

  /** For a signal that may be nothing but the noise floor. */
  private static final int DOUBTFUL_ROUNDS = 100;

  /** The phases of the symbol clock that are tried, in samples from the likeliest. */
  private static final double[] PHASES = {0, 0.5, 0.25, -0.25};

  /** The misfit, as a share of the power, that an eighth of a sample of timing error may leave. */
  private static final double TIMING_MISFIT = 0.03;

  /** In squared half spacings of the constellation: 13 dB for QPSK. */
  private static final double CLEAN = 0.1;

  private static final double FINEST_PHASE = 1.0 / 32;

  /** How many times a long burst is tried further on, in case its start is damaged. */
  private static final int LATER_TRIES = 2;

  private final Tuning tuning;
  private final Waveform waveform;
  private final FewBlockEstimator estimator;
  private final Excerpt excerpt;
  private final Cursor origin = new Cursor();
  private final int period;
  private final long margin;
  private final long length;
  private final boolean needsPhase;
  private double credit = MOST_ROUNDS;
  private long lastBurst;

  /** The estimator's count of rounds at which work on the present burst stops. */
  private long lastRound;

  private int rounds;

  public BurstAcquisition(Tuning tuning, BlockLayout layout, Interpolator filter) {
    this.tuning = tuning;
    waveform = layout.waveform();
    estimator = new FewBlockEstimator(layout);
    period = waveform.blockSize() + waveform.guardLengths().get(0);
    margin = margin(tuning, filter);
    length = (long) ((estimator.mostBlocks() + 1) * period * tuning.step());
    excerpt = new Excerpt(tuning, filter, (int) ((length + 2 * margin) / tuning.step()));
    needsPhase = tuning.matches() || tuning.fillsBand();
  }

  /** The samples of history that are read on either side of a burst. */
  static long margin(Tuning tuning, Interpolator filter) {
    Waveform waveform = tuning.waveform();
    int guard = waveform.guardLengths().get(0);
    return (long) ((guard + waveform.blockSize() / 4.0 + 12) * tuning.step()) + filter.reach() + 2;
  }

  public long margin() {
    return margin;
  }

  /** The most samples of history after a burst's start that are read. */
  public long reach() {
    return (1 + LATER_TRIES) * length + margin;
  }

  /** Works on a burst, reading no sample from {@code limit} on. */
  public Optional<Start> acquire(History history, Burst burst, long limit) {
    credit =
        Math.min(
            MOST_ROUNDS, credit + Math.max(0, burst.from() - lastBurst) / span(BLOCKS_PER_ROUND));
    lastBurst = burst.from();
    boolean seen = burst.rises() || burst.end() == BurstFinder.End.EDGE;
    rounds = (int) Math.max(LEAST_ROUNDS, Math.min(credit, seen ? MOST_ROUNDS : DOUBTFUL_ROUNDS));
    long firstRound = estimator.rounds();
    lastRound = firstRound + rounds;
    Start start = null;
    long blocks =
        Math.min(estimator.mostBlocks(), Math.round((burst.to() - burst.from()) / span(1)));
    // Bursts with no pause to speak of look like one, whose first blocks alone agree.
    for (long count = blocks; start == null && count >= 2; count = count == 3 ? 2 : count * 2 / 3) {
      long to = count == blocks ? burst.to() : burst.from() + (long) span(count + 0.3);
      start = fit(history, burst, burst.from(), to, limit, count == blocks);
    }
    for (int later = 1; start == null && later <= LATER_TRIES; later++) {
      long from = burst.from() + later * Math.min(length, (burst.to() - burst.from()) / 4);
      if (burst.to() - from > span(4)) {
        start = fit(history, burst, from, burst.to(), limit, false);
      }
    }
    credit =
        start == null
            ? Math.max(0, credit - (double) (estimator.rounds() - firstRound))
            : MOST_ROUNDS;
    return Optional.ofNullable(start);
  }

  private double span(double blocks) {
    return blocks * period * tuning.step();
  }

  private @Nullable Start fit(
      History history, Burst burst, long from, long to, long limit, boolean thorough) {
    long end = Math.min(to, from + length);
    if (estimator.rounds() >= lastRound
        || !excerpt.open(history, from - margin, Math.min(limit, end + margin))) {
      return null;
    }
    origin.set(excerpt.origin);
    double floor = burst.noise() * excerpt.gain() * excerpt.gain();
    int first = index(from);
    int last = Math.min(excerpt.count(), index(end));
    if (last - first < period) {
      return null;
    }
    Stretch strict = new Stretch(first, last, from == burst.from(), Double.NaN, floor, false);
    double misfit = TIMING_MISFIT * excerpt.samples.meanPower(first, last - first);
    Stretch lenient = new Stretch(first, last, strict.aligned(), Double.NaN, floor + misfit, false);
    double likeliest = tuning.matches() ? strongestPhase(history, first, last) : 0;
    int phases = needsPhase && (thorough || tuning.resamples()) ? PHASES.length : 1;
    for (int i = 0; i < phases && estimator.rounds() < lastRound; i++) {
      double phase = likeliest + PHASES[i];
      read(history, phase);
      boolean onGrid = !needsPhase || (i == 0 && !tuning.resamples());
      int allowed = thorough && i == 0 ? rounds / 3 : rounds / 24;
      BlockEstimate estimate =
          estimator.estimate(excerpt.samples, excerpt.count(), onGrid ? strict : lenient, allowed);
      if (estimate != null && needsPhase && !(onGrid && estimate.noise() < 2 * floor)) {
        estimate = refine(history, phase, estimate, lenient, strict);
      }
      if (estimate != null && (!Double.isNaN(floor) || clean(estimate))) {
        return start(estimate);
      }
    }
    return null;
  }

  /** With no floor to compare with, a misfit could pass for noise unless both are small. */
  private boolean clean(BlockEstimate estimate) {
    double half = Math.min(Math.sqrt(0.5), waveform.constellation().halfSpacing());
    return estimate.noise() < CLEAN * half * half * estimate.power();
  }

  private int index(long sample) {
    return (int) Math.round((sample - origin.time()) / origin.step);
  }

  private void read(History history, double phase) {
    excerpt.origin.set(origin);
    excerpt.origin.move(phase);
    excerpt.origin.interpolating |= phase != 0;
    excerpt.read(history);
  }

  /** Shaped pulses are strongest at their centres (Oerder and Meyr, 1988). */
  private double strongestPhase(History history, int from, int to) {
    double re = 0;
    double im = 0;
    for (int third = -1; third <= 1; third++) {
      read(history, third / 3.0);
      double energy = excerpt.energy(from, to - from);
      re += energy * Math.cos(2 * Math.PI * third / 3);
      im += energy * Math.sin(2 * Math.PI * third / 3);
    }
    return Math.atan2(im, re) / (2 * Math.PI);
  }

  /** Moves the clock's phase, in ever smaller steps, to where the fit leaves least. */
  private @Nullable BlockEstimate refine(
      History history, double phase, BlockEstimate best, Stretch lenient, Stretch strict) {
    for (double step = 0.25; step >= FINEST_PHASE; step /= 2) {
      for (int sign = -1; sign <= 1; sign += 2) {
        read(history, phase + sign * step);
        BlockEstimate other = estimator.refit(excerpt.samples, excerpt.count(), lenient, best);
        // Leaving the source's own samples must gain more than chance would.
        double needed = phase == 0 && !tuning.resamples() ? 0.8 : 1;
        if (other != null
            && other.blocks() == best.blocks()
            && other.noise() < needed * best.noise()) {
          best = other;
          phase += sign * step;
          break;
        }
      }
    }
    read(history, phase);
    return estimator.refit(excerpt.samples, excerpt.count(), strict, best);
  }

  private Start start(BlockEstimate estimate) {
    int body = estimate.start() + (waveform.cyclicPrefix() ? period - waveform.blockSize() : 0);
    Iq response =
        new Iq(waveform.ofdm() || waveform.cyclicPrefix() ? waveform.blockSize() : period);
    estimate.response(body, response);
    double scale = 1 / Math.sqrt(estimate.power());
    for (int bin = 0; bin < response.length(); bin++) {
      response.set(bin, scale * response.re[bin], scale * response.im[bin]);
    }
    double window = waveform.cyclicPrefix() ? waveform.blockSize() : period;
    double noise = estimate.noise() / estimate.power() * window / response.length();
    FirstEstimate first =
        new FirstEstimate(
            body,
            estimate.place(),
            estimate.phase(body),
            estimate.frequency(),
            response,
            noise,
            false);
    return new Start(excerpt.cursorAt(first), estimate.blocks(), excerpt.gain() * scale, first);
  }
}
