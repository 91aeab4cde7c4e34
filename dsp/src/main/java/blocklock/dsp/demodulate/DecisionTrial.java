package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Excerpt;
import blocklock.dsp.acquire.FirstEstimate;
import blocklock.dsp.acquire.Trial;
import blocklock.dsp.channel.ChannelTracker;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;

/**
 * Tries a first estimate by its decisions. It runs the tracker to and fro over the middle of an
 * excerpt until it stops improving, and takes the lock only if data and pilots are then really
 * received.
 */
final class DecisionTrial implements Trial {
  private static final int MOST_ROUNDS = 12;

  /** Enough for the loops to settle; more would only cost time. */
  private static final int CELLS_PER_BIT = 4096;

  private static final int LEAST_BLOCKS = 48;
  private static final double ACCEPTED_SHARE = 0.82;
  private static final double PILOT_SIGMAS = 4;

  /** A tone passes for constant symbols through a channel that lets only a few carriers by. */
  private static final double LEAST_OCCUPIED_SHARE = 0.15;

  /** With no decisions to go by, only many pilots will do. */
  private static final double PILOT_ONLY_SIGMAS = 12;

  private final DecisionTracker tracker;
  private final DecisionEvidence evidence;
  private final ChannelTracker channel;
  private final Excerpt excerpt;
  private final Tally tally = new Tally();
  private final double longest;

  DecisionTrial(
      DecisionTracker tracker, DecisionEvidence evidence, ChannelTracker channel, Excerpt excerpt) {
    this.tracker = tracker;
    this.evidence = evidence;
    this.channel = channel;
    this.excerpt = excerpt;
    int bits = tracker.layout.waveform().constellation().bitsPerSymbol();
    double blocks = Math.max(LEAST_BLOCKS, CELLS_PER_BIT * bits / tracker.band().blockBins());
    longest = blocks * tracker.schedule.period() * tracker.tuning.step();
  }

  @Override
  public Fit run(History history, FirstEstimate estimate) {
    return passes(history, estimate) ? new Fit(true, tally.error(), channel.power()) : Fit.FAILED;
  }

  private boolean passes(History history, FirstEstimate estimate) {
    Cursor at = excerpt.cursorAt(estimate);
    tracker.start(at, estimate.block(), excerpt.gain(), estimate.response(), estimate.noise());
    double reach = Math.min(longest / 2, 0.44 * (excerpt.to() - excerpt.from()));
    long middle = (excerpt.from() + excerpt.to()) / 2;
    long from = middle - (long) reach;
    long to = middle + (long) reach;
    double garbage = evidence.garbageError();

    Tracker.Pass training = samples -> tracker.train(samples, tally);
    double error = Double.POSITIVE_INFINITY;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      tracker.sweep(history, 1, from, to, training);
      tally.clear();
      tracker.sweep(history, -1, from, to, training);
      // Near garbage, the error understates how much a round has gained.
      boolean improving =
          error - tally.error() > 0.05 * Math.min(tally.error(), Math.abs(garbage - tally.error()));
      error = tally.error();
      if (!improving || !tally.pilotsShow(1)) {
        break;
      }
    }
    boolean decided = tally.decidedAll() && error < ACCEPTED_SHARE * garbage;
    if (!(decided
        ? tally.pilotsShow(PILOT_SIGMAS)
        : estimate.pilotsSuffice() && tally.pilotsShow(PILOT_ONLY_SIGMAS))) {
      return false;
    }
    if (channel.occupiedShare() < LEAST_OCCUPIED_SHARE) {
      return false;
    }
    evidence.start(tally);
    // Noise at either end has spoilt what was learnt. A later window will be clear of it.
    return tracker.sweep(history, 1, from, to) == Verdict.TRUSTED
        && tracker.sweep(history, -1, from, to) == Verdict.TRUSTED;
  }
}
