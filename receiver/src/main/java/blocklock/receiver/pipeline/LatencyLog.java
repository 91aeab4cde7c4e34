package blocklock.receiver.pipeline;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.HdrHistogram.Histogram;

/**
 * The one reader of a receiver's {@link Latency}, which any number of threads may share. It has no
 * thread of its own and does not grow. Its calls allocate, so they are not for the stages' threads.
 */
public final class LatencyLog {
  /** An interval ends at the first call to {@link #latest} that finds it this old. */
  public static final long INTERVAL_NANOS = 500_000_000;

  /** All that was recorded between two readings of {@link System#nanoTime}, in either phase. */
  public record Interval(long startNanos, long endNanos, Durations durations) {
    public double seconds() {
      return (endNanos - startNanos) / 1e9;
    }

    /** The share of the interval that a series of work took. */
    public double load(Series work) {
      return endNanos == startNanos ? 0 : durations.seconds(work) / seconds();
    }
  }

  private final Latency latency;
  private final Histogram taken = Timing.emptyHistogram();
  private final Durations startUp = new Durations();
  private final Durations steady = new Durations();
  private final List<Consumer<Interval>> listeners = new ArrayList<>();
  private Durations open = new Durations();
  private Interval latest;

  /** The first interval begins at {@code startNanos}. */
  LatencyLog(Latency latency, long startNanos) {
    this.latency = latency;
    latest = new Interval(startNanos, startNanos, new Durations());
  }

  /** The last whole interval; an empty one before the first has ended. */
  public synchronized Interval latest() {
    return System.nanoTime() - latest.endNanos < INTERVAL_NANOS ? latest : endInterval();
  }

  /** Ends the present interval early, as at the end of a run. */
  public synchronized Interval endInterval() {
    collect();
    latest = new Interval(latest.endNanos, System.nanoTime(), open);
    open = new Durations();
    listeners.forEach(listener -> listener.accept(latest));
    return latest;
  }

  /** Shows every later interval to a listener, on whichever thread ends it. */
  public synchronized void onInterval(Consumer<Interval> listener) {
    listeners.add(listener);
  }

  /** Everything so far outside {@link SteadyState}: warm-up, search, acquisition and backlog. */
  public synchronized Durations startUp() {
    collect();
    return startUp.copy();
  }

  /** Everything so far in {@link SteadyState}. */
  public synchronized Durations steady() {
    collect();
    return steady.copy();
  }

  private void collect() {
    for (Series series : Series.values()) {
      collect(series, false, startUp);
      collect(series, true, steady);
    }
  }

  private void collect(Series series, boolean ofSteadyState, Durations total) {
    series.of(latency).takeInterval(ofSteadyState, taken);
    total.add(series, taken);
    open.add(series, taken);
  }
}
