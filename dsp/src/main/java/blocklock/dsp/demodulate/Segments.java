package blocklock.dsp.demodulate;

import blocklock.dsp.frontend.History;

/** The stretches of a history between its gaps, which are worked on one after the other. */
final class Segments {
  /** The end of a segment whose end has not been reached. */
  static final long OPEN = Long.MAX_VALUE;

  private static final int MOST_GAPS = 1024;

  private final History history;
  private final long[] gaps = new long[MOST_GAPS];
  private int firstGap;
  private int gapCount;
  private long start;
  private long streamEnd = OPEN;

  Segments(History history) {
    this.history = history;
  }

  /** With no room the gap goes unannounced, and is found like any other loss of lock. */
  void gap(long index) {
    if (gapCount < MOST_GAPS) {
      gaps[(firstGap + gapCount++) % MOST_GAPS] = index;
    }
  }

  /** Ends the stream at the history's present end. */
  void finish() {
    streamEnd = history.end();
  }

  boolean finished() {
    return streamEnd != OPEN;
  }

  long start() {
    return start;
  }

  /** Where the present segment ends, if that is known and has been reached. */
  long end() {
    return gapReached() ? gaps[firstGap] : streamEnd;
  }

  /** The index after the present segment's last sample so far. */
  long available() {
    return Math.min(end(), history.end());
  }

  /** Whether the present segment ends with the stream, so that zeros follow it. */
  boolean last() {
    return finished() && end() == streamEnd;
  }

  /** Goes on to the next segment, if it has begun. */
  boolean next() {
    if (!gapReached()) {
      return false;
    }
    start = gaps[firstGap];
    firstGap = (firstGap + 1) % MOST_GAPS;
    gapCount--;
    return true;
  }

  private boolean gapReached() {
    return gapCount > 0 && gaps[firstGap] <= history.end();
  }
}
