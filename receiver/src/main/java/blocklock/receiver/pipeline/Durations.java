package blocklock.receiver.pipeline;

import java.util.Arrays;
import org.HdrHistogram.Histogram;

/**
 * What each {@link Series} recorded over some time, to within 1%. It is not changed once given out.
 */
public final class Durations {
  private final Histogram[] histograms = new Histogram[Series.values().length];

  Durations() {
    Arrays.setAll(histograms, unused -> Timing.emptyHistogram());
  }

  /** In nanoseconds. Reading a histogram changes it inside, so each caller gets a copy. */
  public synchronized Histogram histogram(Series series) {
    return of(series).copy();
  }

  public synchronized long count(Series series) {
    return of(series).getTotalCount();
  }

  /** The duration at a percentile from 0 to 100; NaN if nothing was recorded. */
  public synchronized double micros(Series series, double percentile) {
    return count(series) == 0 ? Double.NaN : of(series).getValueAtPercentile(percentile) / 1e3;
  }

  /** The sum of the durations. */
  public synchronized double seconds(Series series) {
    return of(series).getMean() * (double) count(series) / 1e9;
  }

  void add(Series series, Histogram more) {
    of(series).add(more);
  }

  Durations copy() {
    Durations copy = new Durations();
    for (Series series : Series.values()) {
      copy.add(series, of(series));
    }
    return copy;
  }

  @SuppressWarnings("EnumOrdinal")
  private Histogram of(Series series) {
    return histograms[series.ordinal()];
  }
}
