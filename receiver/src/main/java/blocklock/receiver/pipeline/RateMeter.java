package blocklock.receiver.pipeline;

/** Measures the rate at which a live source really delivers. One thread feeds it; any may ask. */
final class RateMeter {
  /** What a driver or a socket has buffered comes at once, so the start is left out. */
  private static final long SETTLING_NANOS = 300_000_000;

  /**
   * Far beyond any crystal's error, and about what a receiver's clock loop can no longer follow.
   */
  private static final double TOLERANCE = 0.01;

  private final double claimedHz;
  private boolean started;
  private long firstNanos;
  private long lastNanos;
  private long longestWaitNanos;
  private long samples;
  private volatile double otherRateHz = Double.NaN;

  RateMeter(double claimedHz) {
    this.claimedHz = claimedHz;
  }

  /** Starts again, as after a gap of unknown length. */
  void restart() {
    started = false;
  }

  void add(long count, long nowNanos) {
    if (!started || (samples == 0 && nowNanos - firstNanos < SETTLING_NANOS)) {
      firstNanos = started ? firstNanos : nowNanos;
      started = true;
      lastNanos = nowNanos;
      samples = 0;
      longestWaitNanos = 0;
      return;
    }
    firstNanos = samples == 0 ? lastNanos : firstNanos;
    longestWaitNanos = Math.max(longestWaitNanos, nowNanos - lastNanos);
    lastNanos = nowNanos;
    samples += count;
    double span = (double) (nowNanos - firstNanos);
    double measured = 1e9 * samples / span;
    // Samples come in buffers, so either end of the span may be off by the longest wait for one.
    double uncertainty = 2 * longestWaitNanos / span;
    boolean differs =
        span > SETTLING_NANOS
            && uncertainty < 0.2
            && Math.abs(claimedHz / measured - 1) > TOLERANCE + uncertainty;
    otherRateHz = differs ? measured : Double.NaN;
  }

  /** The measured rate if it surely differs from the claimed one, and else NaN. */
  double otherRateHz() {
    return otherRateHz;
  }
}
