package blocklock.dsp.demodulate;

import blocklock.dsp.demodulate.Suspicion.Verdict;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.kernel.Iq;

/**
 * The lock test of coherent waveforms. It runs the tracker to and fro over the middle of an excerpt
 * until it stops improving, and takes the lock only if data and pilots are then really received.
 */
final class Trial {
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

  private final CoherentTracker tracker;
  private final Excerpt excerpt;
  private final Tally tally = new Tally();
  private final Cursor cursor = new Cursor();
  private final double longest;

  Trial(CoherentTracker tracker, Excerpt excerpt) {
    this.tracker = tracker;
    this.excerpt = excerpt;
    int bits = tracker.layout.waveform().constellation().bitsPerSymbol();
    double blocks = Math.max(LEAST_BLOCKS, CELLS_PER_BIT * bits / tracker.band.blockBins());
    longest = blocks * tracker.schedule.period() * tracker.tuning.step();
  }

  /**
   * A first estimate at one block of the excerpt.
   *
   * @param position where the block's window starts
   * @param block its number in the pilot pattern
   * @param phase the carrier's phase there in turns, beyond what the excerpt has taken off
   * @param frequency likewise, in cycles per block sample
   */
  record Guess(
      int position, long block, double phase, double frequency, Iq response, double noise) {}

  /** The mean decision error of the last trial. */
  double error() {
    return tally.error();
  }

  /** With {@code pilotsSuffice}, a signal too noisy to decide on may be locked on as well. */
  boolean passes(History history, Guess guess, boolean pilotsSuffice) {
    excerpt.cursorAt(guess.position(), cursor);
    cursor.phase += guess.phase();
    cursor.frequency += guess.frequency() / cursor.step;
    tracker.begin(cursor, guess.block(), excerpt.gain(), guess.response(), guess.noise());
    double reach = Math.min(longest / 2, 0.44 * (excerpt.to() - excerpt.from()));
    long middle = (excerpt.from() + excerpt.to()) / 2;
    long from = middle - (long) reach;
    long to = middle + (long) reach;
    double garbage = tracker.monitor.garbageError();

    tracker.tally = tally;
    double error = Double.POSITIVE_INFINITY;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      tracker.sweep(history, 1, from, to);
      tally.clear();
      tracker.sweep(history, -1, from, to);
      // Near garbage, the error understates how much a round has gained.
      boolean improving =
          error - tally.error() > 0.05 * Math.min(tally.error(), Math.abs(garbage - tally.error()));
      error = tally.error();
      if (!improving || !tally.pilotsShow(1)) {
        break;
      }
    }
    tracker.tally = null;
    boolean decided = tally.decidedAll() && error < ACCEPTED_SHARE * garbage;
    if (!(decided
        ? tally.pilotsShow(PILOT_SIGMAS)
        : pilotsSuffice && tally.pilotsShow(PILOT_ONLY_SIGMAS))) {
      return false;
    }
    if (tracker.channel.occupiedShare() < LEAST_OCCUPIED_SHARE) {
      return false;
    }
    tracker.monitor.start(tally);
    // Noise at either end has spoilt what was learnt. A later window will be clear of it.
    return tracker.sweep(history, 1, from, to) == Verdict.TRUSTED
        && tracker.sweep(history, -1, from, to) == Verdict.TRUSTED;
  }
}
