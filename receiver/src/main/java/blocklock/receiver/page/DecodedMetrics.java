package blocklock.receiver.page;

import blocklock.receiver.standard.Decoded;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.InfoSnapshot;
import io.prometheus.metrics.model.snapshots.InfoSnapshot.InfoDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.PrometheusNaming;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What a standard has decoded, as metrics named after its keys. Counts that end in {@code _good} or
 * {@code _bad} are counters, other numbers are gauges, and text goes in the labels of an info
 * metric. An item of a list is labelled with its first key.
 */
final class DecodedMetrics {
  private static final String PREFIX = "blocklock_decoded";

  private final Map<String, Map<Labels, Double>> numbers = new LinkedHashMap<>();
  private final Map<String, Set<Labels>> texts = new LinkedHashMap<>();

  private DecodedMetrics() {}

  static List<MetricSnapshot> of(Decoded decoded) {
    DecodedMetrics metrics = new DecodedMetrics();
    metrics.add(PREFIX, decoded.values(), Labels.EMPTY);
    List<MetricSnapshot> all = new ArrayList<>();
    metrics.numbers.forEach(
        (name, points) ->
            all.add(
                name.endsWith("_good") || name.endsWith("_bad")
                    ? counter(name, points)
                    : gauge(name, points)));
    metrics.texts.forEach((name, points) -> all.add(info(name, points)));
    return all;
  }

  private void add(String prefix, Map<?, ?> values, Labels item) {
    Labels words = item;
    for (Map.Entry<?, ?> entry : values.entrySet()) {
      String key = name(entry.getKey());
      Object value = entry.getValue();
      if (item.contains(key)) {
        continue;
      }
      if (value instanceof Number number) {
        numbers
            .computeIfAbsent(prefix + "_" + key, unused -> new LinkedHashMap<>())
            .putIfAbsent(item, number.doubleValue());
      } else if (value instanceof String || value instanceof Boolean) {
        words = words.add(key, Decoded.text(key, value));
      } else if (item.isEmpty()) {
        Decoded.items(value).stream()
            .filter(each -> !each.isEmpty())
            .forEach(each -> add(prefix + "_" + key, each, firstOf(each)));
      }
    }
    if (!words.isEmpty()) {
      texts.computeIfAbsent(prefix, unused -> new LinkedHashSet<>()).add(words);
    }
  }

  private static Labels firstOf(Map<?, ?> item) {
    Map.Entry<?, ?> first = item.entrySet().iterator().next();
    String key = name(first.getKey());
    return Labels.of(key, Decoded.text(key, first.getValue()));
  }

  private static String name(Object key) {
    return key.toString().replaceAll("\\W", "_");
  }

  private static MetricSnapshot counter(String name, Map<Labels, Double> points) {
    var counter = CounterSnapshot.builder().name(name).help("Counted by the standard's decoder");
    points.forEach(
        (labels, value) ->
            counter.dataPoint(
                CounterDataPointSnapshot.builder().labels(labels).value(value).build()));
    return counter.build();
  }

  private static MetricSnapshot gauge(String name, Map<Labels, Double> points) {
    var gauge =
        GaugeSnapshot.builder()
            .name(PrometheusNaming.sanitizeMetricName(name))
            .help("Reported by the standard's decoder");
    points.forEach(
        (labels, value) ->
            gauge.dataPoint(GaugeDataPointSnapshot.builder().labels(labels).value(value).build()));
    return gauge.build();
  }

  private static MetricSnapshot info(String name, Set<Labels> points) {
    var info = InfoSnapshot.builder().name(name).help("What the signal says of itself");
    points.forEach(labels -> info.dataPoint(new InfoDataPointSnapshot(labels)));
    return info.build();
  }
}
