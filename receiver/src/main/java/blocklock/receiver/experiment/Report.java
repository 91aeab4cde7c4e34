package blocklock.receiver.experiment;

import blocklock.receiver.plot.LinePlot;
import blocklock.receiver.plot.LinePlot.Axis;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** An experiment's results, in each of the forms that they are given in. */
public record Report(MonteCarlo run, List<Row> rows) {
  private static final String LINE = "  %-26s %6s %10s  %-22s %6s";

  public String table() {
    StringJoiner text = new StringJoiner("\n", "", "\n");
    String scenario = "";
    for (Row row : rows) {
      Curve curve = row.curve();
      if (!curve.scenario().equals(scenario)) {
        text.add(
            (scenario.isEmpty() ? "" : "\n") + curve.scenario() + ": " + curve.metric().label());
        text.add(LINE.formatted("method", "SNR dB", "value", "95% interval", "trials"));
        scenario = curve.scenario();
      }
      String snr =
          Double.isNaN(row.snrDb())
              ? ""
              : BigDecimal.valueOf(row.snrDb()).stripTrailingZeros().toPlainString();
      String interval =
          Double.isNaN(row.high()) ? "" : figure(row.low()) + " to " + figure(row.high());
      String trials = row.trials() == 0 ? "" : Long.toString(row.trials());
      text.add(
          LINE.formatted(curve.method(), snr, figure(row.value()), interval, trials)
              .stripTrailing());
    }
    return text.toString();
  }

  public String json() {
    ObjectNode root = JsonNodeFactory.instance.objectNode();
    root.put("experiment", run.experiment().name());
    root.put("trials", run.trials()).put("seed", run.seed());
    ArrayNode array = root.putArray("rows");
    rows.forEach(row -> array.add(fields(row)));
    return root.toPrettyString() + "\n";
  }

  /** The rows of {@link #json}, with an empty field for a null. */
  public String csv() {
    StringJoiner text = new StringJoiner("\n", "", "\n");
    for (int i = 0; i < rows.size(); i++) {
      ObjectNode fields = fields(rows.get(i));
      if (i == 0) {
        text.add(String.join(",", fields.properties().stream().map(Map.Entry::getKey).toList()));
      }
      StringJoiner line = new StringJoiner(",");
      fields.forEach(field -> line.add(field.isNull() ? "" : quoted(field.asText())));
      text.add(line.toString());
    }
    return text.toString();
  }

  /** A plot for each scenario that depends on SNR. */
  public List<LinePlot> plots() {
    Map<String, LinePlot> plots = new LinkedHashMap<>();
    for (Row row : rows) {
      if (!Double.isNaN(row.snrDb())) {
        Metric metric = row.curve().metric();
        Axis vertical = new Axis(metric.label(), metric.logarithmic());
        plots
            .computeIfAbsent(
                row.curve().scenario(),
                title -> new LinePlot(title, new Axis("SNR (dB)", false), vertical))
            .add(row.curve().method(), row.snrDb(), row.value(), row.low(), row.high());
      }
    }
    return List.copyOf(plots.values());
  }

  private static ObjectNode fields(Row row) {
    return JsonNodeFactory.instance
        .objectNode()
        .put("scenario", row.curve().scenario())
        .put("method", row.curve().method())
        .put("snr_db", finite(row.snrDb()))
        .put("value", finite(row.value()))
        .put("ci_low", finite(row.low()))
        .put("ci_high", finite(row.high()))
        .put("metric", row.curve().metric().key())
        .put("trials", row.trials());
  }

  private static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }

  private static String quoted(String text) {
    return text.matches("[^,\"\\r\\n]*") ? text : '"' + text.replace("\"", "\"\"") + '"';
  }

  private static String figure(double value) {
    return value == 0
        ? "0"
        : String.format(Locale.ROOT, Math.abs(value) < 1 ? "%.3g" : "%.2f", value);
  }
}
