package blocklock.dsp.demodulate;

/**
 * Counts the stretches of history that held the signal and gave no blocks. A later lock may still
 * go back and deliver the end of the last one, which then counts no longer.
 */
@SuppressWarnings("NonAtomicVolatileUpdate") // one thread writes the count; others only read
final class Withheld {
  private volatile double samples;
  private double runStart;
  private double runEnd = Double.NEGATIVE_INFINITY;
  private boolean running;

  double samples() {
    return samples;
  }

  /**
   * The signal was in this stretch, and also since the last unless {@link #absent} came between.
   */
  void seen(double from, double to) {
    if (!running && from > runEnd) {
      runStart = from;
      runEnd = from;
    }
    running = true;
    samples = samples + Math.max(0, to - runEnd);
    runEnd = Math.max(runEnd, to);
  }

  void absent() {
    running = false;
  }

  /** The stream breaks off here. A signal that was last seen there has lasted until now. */
  void ended(double end) {
    if (running) {
      seen(runEnd, end);
    }
    running = false;
  }

  /** Blocks come again from this sample on. */
  void resumed(double start) {
    double end = Math.max(runStart, start);
    if (running || end < runEnd) {
      samples = samples + end - runEnd;
      runEnd = end;
    }
    running = false;
  }
}
