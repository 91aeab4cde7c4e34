package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.BurstAcquisition.Start;
import blocklock.dsp.frontend.History;

/**
 * Starts the chain on a burst. The estimate has passed its own test, so all that is left is to see
 * that the chain receives the same blocks too, and to tell the lock test what they look like.
 */
final class BurstTrial {
  /** As for a stream: the decisions' error must be well under that of another signal's cells. */
  private static final double ACCEPTED_SHARE = 0.82;

  /** The estimate has one sample a symbol, so the chain must learn the roll-off for itself. */
  private static final int SHAPED_ROUNDS = 4;

  private final DecisionTracker tracker;
  private final DecisionEvidence evidence;
  private final Tally tally = new Tally();

  BurstTrial(DecisionTracker tracker, DecisionEvidence evidence) {
    this.tracker = tracker;
    this.evidence = evidence;
  }

  Tracker tracker() {
    return tracker;
  }

  /** If it passes, the tracker stands on the first block that was fitted. */
  boolean passes(History history, Start start) {
    begin(start);
    if (tracker.tuning.matches()) {
      for (int round = 0; round < SHAPED_ROUNDS; round++) {
        train(history, start.blocks(), 1);
        train(history, start.blocks(), -1);
      }
    } else {
      train(history, start.blocks(), 1);
      begin(start);
    }
    evidence.start(tally);
    return tally.error() < ACCEPTED_SHARE * evidence.garbageError();
  }

  private void begin(Start start) {
    tracker.head(1);
    tracker.start(start.cursor(), start.gain(), start.estimate());
  }

  /** Ends on the last block that it takes. */
  private void train(History history, int blocks, int direction) {
    tally.clear();
    tracker.synchronizer.setDirection(direction);
    for (int block = 1; block <= blocks; block++) {
      tracker.train(history, tally);
      if (block < blocks) {
        tracker.advance();
      } else {
        tracker.leave();
      }
    }
  }
}
