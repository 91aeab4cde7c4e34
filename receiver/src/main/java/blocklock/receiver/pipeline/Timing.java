package blocklock.receiver.pipeline;

import java.util.concurrent.atomic.AtomicLong;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.SingleWriterRecorder;

/** Durations in nanoseconds, which one pipeline thread records with no lock and no allocation. */
public final class Timing {
  /** Longer durations count as this: one minute. */
  public static final long LONGEST_NANOS = 60_000_000_000L;

  private static final int DIGITS = 2;

  private final SingleWriterRecorder startUp = new SingleWriterRecorder(1, LONGEST_NANOS, DIGITS);
  private final SingleWriterRecorder steady = new SingleWriterRecorder(1, LONGEST_NANOS, DIGITS);
  private final AtomicLong total = new AtomicLong();

  /** The sum of all that was recorded. Any thread may ask. */
  public long totalNanos() {
    return total.get();
  }

  /** Records a duration that stands for {@code times} events. Only one thread may do so. */
  public void record(long nanos, int times, boolean inSteadyState) {
    long limited = Math.max(0, Math.min(LONGEST_NANOS, nanos));
    (inSteadyState ? steady : startUp).recordValueWithCount(limited, times);
    total.lazySet(total.get() + limited * times);
  }

  /** Replaces the histogram's contents with what was recorded since the last call. */
  void takeInterval(boolean ofSteadyState, Histogram into) {
    (ofSteadyState ? steady : startUp).getIntervalHistogramInto(into);
  }

  static Histogram emptyHistogram() {
    return new Histogram(1, LONGEST_NANOS, DIGITS);
  }
}
