package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Acquired;

/**
 * What a search has found: a tracker that stands on a block. Times are in samples of history.
 *
 * @param from where the samples that gave it begin
 * @param earliest no block of this signal begins before this
 * @param fittedFrom the blocks from here
 * @param fittedTo to here are known to be right, whatever the lock test says
 * @param latest no block of it ends much after this
 */
record Lock(
    Tracker tracker,
    Acquired methods,
    long from,
    double earliest,
    double fittedFrom,
    double fittedTo,
    double latest) {

  /** A lock from a window, whose signal may begin and end anywhere. */
  static Lock ofStream(Tracker tracker, Acquired methods, long from) {
    double never = Double.NEGATIVE_INFINITY;
    return new Lock(tracker, methods, from, never, never, never, Double.POSITIVE_INFINITY);
  }

  /** Whether it came from a fit to a burst's blocks. */
  boolean fitted() {
    return fittedTo > fittedFrom;
  }
}
