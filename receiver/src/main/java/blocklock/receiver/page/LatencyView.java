package blocklock.receiver.page;

import blocklock.receiver.pipeline.Durations;
import blocklock.receiver.pipeline.LatencyLog;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.Series;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;

/** Latency by stage: lately while the receiver runs, and over the whole run once it has stopped. */
final class LatencyView {
  /** In the order that a sample meets them. */
  static final List<Series> STAGES =
      List.of(
          Series.SOURCE, Series.FRONT_END, Series.DEMODULATOR, Series.OUTPUT, Series.END_TO_END);

  /**
   * A recording is read as fast as the ring takes it, so its samples wait there for as long as the
   * ring is. That says nothing of the receiver, and only the stages' work is shown.
   */
  private static final List<Series> WORK =
      List.of(Series.FRONT_END_WORK, Series.DEMODULATOR_WORK, Series.OUTPUT_WORK);

  private LatencyView() {}

  static Map<String, Object> lately(Receiver receiver) {
    return view(receiver, "last half second", List.of(receiver.latencyLog().latest().durations()));
  }

  /** Leaves out start-up, unless the run was too short to have much else. */
  static Map<String, Object> overall(Receiver receiver) {
    LatencyLog log = receiver.latencyLog();
    Durations steady = log.steady();
    return STAGES.stream().allMatch(stage -> steady.count(stage) > 0)
        ? view(receiver, "while locked", List.of(steady))
        : view(receiver, "with start-up", List.of(log.startUp(), steady));
  }

  private static Map<String, Object> view(Receiver receiver, String span, List<Durations> parts) {
    List<Series> stages = receiver.inRealTime() ? STAGES : WORK;
    return Map.of(
        "span",
        span,
        "realTime",
        receiver.inRealTime(),
        "stages",
        stages.stream().map(s -> stage(s, parts)).toList());
  }

  private static Map<String, Object> stage(Series stage, List<Durations> parts) {
    Histogram nanos = parts.get(0).histogram(stage);
    parts.stream().skip(1).forEach(part -> nanos.add(part.histogram(stage)));
    return Map.of(
        "name", stage.key().replace("_work", "").replace('_', ' '),
        "p50", micros(nanos, 50),
        "p99", micros(nanos, 99),
        "max", micros(nanos, 100));
  }

  private static double micros(Histogram nanos, double percentile) {
    return nanos.getTotalCount() == 0 ? Double.NaN : nanos.getValueAtPercentile(percentile) / 1e3;
  }
}
