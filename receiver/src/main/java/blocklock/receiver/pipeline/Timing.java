package blocklock.receiver.pipeline;

import java.util.concurrent.atomic.AtomicLong;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.SingleWriterRecorder;

/** Durations in nanoseconds, which one pipeline thread records with no lock and no allocation. */
public final class Timing {
  /** Longer durations count as this: one minute. */
  public static final long LONGEST_NANOS = 60_000_000_000L;

  public static final int DIGITS = 2;

  private final SingleWriterRecorder recorder = new SingleWriterRecorder(1, LONGEST_NANOS, DIGITS);
  private final AtomicLong total = new AtomicLong();

  Timing() {}

  /** What was recorded since the last call. It is for one reader, which others must go through. */
  public Histogram takeInterval() {
    return recorder.getIntervalHistogram();
  }

  /** The sum of all that was recorded. Any thread may ask. */
  public long totalNanos() {
    return total.get();
  }

  void record(long nanos, int times) {
    long limited = Math.max(0, Math.min(LONGEST_NANOS, nanos));
    recorder.recordValueWithCount(limited, times);
    total.lazySet(total.get() + limited * times);
  }
}
