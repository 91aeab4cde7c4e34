package blocklock.receiver.standard;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a standard has decoded, read by the names of its keys alone, so that every standard is shown
 * alike. Whatever text it gives out, but for {@link #values}, is {@link PlainText}.
 *
 * @param values JSON values. Counts of what passed or failed a check end in {@code _good} or {@code
 *     _bad}, a list holds maps whose first key names the item, and {@code refused} gives a reason
 */
public record Decoded(Map<String, Object> values) {
  private static final String REFUSED = "refused";

  private static final Map<String, String> SPELLINGS =
      Stream.of(
              "ID", "MIB", "MIBs", "FAC", "FACs", "SDC", "SDCs", "FIB", "FIBs", "FIC", "MSC", "TPS",
              "ETI", "BER", "MER", "SNR", "CFO", "PHICH", "dB", "Hz", "kHz", "MHz", "CU", "Viterbi")
          .collect(Collectors.toMap(word -> word.toLowerCase(Locale.ROOT), word -> word));

  /** A value and its name, both in words. */
  public record Field(String label, String text) {}

  /** A list, such as that of the services. */
  public record Table(String title, List<String> columns, List<List<String>> rows) {}

  /** Whether anything has passed its check. */
  public boolean anything() {
    return count(values, "_good") > 0;
  }

  /** Why the signal cannot be decoded, if the standard says so. */
  public Optional<String> refusal() {
    return Optional.ofNullable(values.get(REFUSED)).map(why -> text(REFUSED, why));
  }

  /** All that is not in a table. */
  public List<Field> fields() {
    return values.entrySet().stream()
        .filter(entry -> !entry.getKey().equals(REFUSED) && !isTable(entry.getValue()))
        .map(entry -> new Field(label(entry.getKey()), text(entry.getKey(), entry.getValue())))
        .toList();
  }

  /** The lists that are not empty. */
  public List<Table> tables() {
    return values.entrySet().stream()
        .filter(entry -> !items(entry.getValue()).isEmpty())
        .map(entry -> table(entry.getKey(), items(entry.getValue())))
        .toList();
  }

  /** A few words for a line of progress, such as {@code 3 services, 240 good, 2 bad}. */
  public String headline() {
    List<String> parts = new ArrayList<>();
    for (Table table : tables()) {
      int count = table.rows().size();
      parts.add(count + " " + (count == 1 ? table.title().replaceFirst("s$", "") : table.title()));
    }
    keys().stream()
        .filter(key -> key.endsWith("_good"))
        .findFirst()
        .ifPresent(
            good -> {
              String bad = good.replace("_good", "_bad");
              parts.add(
                  count(values, good)
                      + " "
                      + label(good)
                      + (keys().contains(bad) ? ", " + count(values, bad) + " bad" : ""));
            });
    return String.join(", ", parts);
  }

  /** The names and labels of all that is listed. It changes far more rarely than the counts do. */
  public List<String> identity() {
    List<String> names = new ArrayList<>();
    values.forEach(
        (key, value) -> {
          if (value instanceof String && !key.contains("time")) {
            names.add(text(key, value));
          }
          for (Map<?, ?> item : items(value)) {
            names.add(item.values().stream().limit(1).toList() + " " + text("", item.get("label")));
          }
        });
    return names;
  }

  /** The items of a list of maps; none for any other value. */
  public static List<Map<?, ?>> items(@Nullable Object value) {
    List<Map<?, ?>> items = new ArrayList<>();
    if (value instanceof Collection<?> list) {
      for (Object item : list) {
        if (item instanceof Map<?, ?> map) {
          items.add(map);
        }
      }
    }
    return items;
  }

  /** A value as it is shown. Broadcast identifiers are hexadecimal, as players take them. */
  public static String text(String key, @Nullable Object value) {
    if (value instanceof Double || value instanceof Float) {
      return fraction(((Number) value).doubleValue());
    } else if (value instanceof Number number && (key.equals("id") || key.equals("ensemble_id"))) {
      return String.format("0x%04X", number.longValue());
    } else if (value instanceof Boolean flag) {
      return flag ? "yes" : "no";
    } else if (value instanceof Collection<?> list) {
      return list.stream().map(item -> text(key, item)).collect(Collectors.joining(", "));
    } else if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(
              entry ->
                  label(entry.getKey())
                      + " "
                      + text(String.valueOf(entry.getKey()), entry.getValue()))
          .collect(Collectors.joining(", "));
    }
    return value == null ? "-" : PlainText.of(value.toString());
  }

  private static String fraction(double value) {
    if (!Double.isFinite(value)) {
      return "-";
    } else if (value != 0 && Math.abs(value) < 1e-3) {
      return String.format(Locale.ROOT, "%.1e", value);
    }
    return Math.abs(value) >= 1000
        ? Long.toString(Math.round(value))
        : BigDecimal.valueOf(value).round(new MathContext(4)).stripTrailingZeros().toPlainString();
  }

  private static String label(Object key) {
    return Arrays.stream(PlainText.of(key.toString()).replaceFirst("_per_s$", "/s").split("_", -1))
        .map(word -> SPELLINGS.getOrDefault(word, word))
        .collect(Collectors.joining(" "));
  }

  private static boolean isTable(@Nullable Object value) {
    return value instanceof Collection<?> list && items(list).size() == list.size();
  }

  private static Table table(String key, List<Map<?, ?>> items) {
    List<String> keys =
        items.stream()
            .flatMap(item -> item.keySet().stream())
            .map(String::valueOf)
            .distinct()
            .toList();
    return new Table(
        label(key),
        keys.stream().map(Decoded::label).toList(),
        items.stream()
            .map(item -> keys.stream().map(column -> text(column, item.get(column))).toList())
            .toList());
  }

  /** Those of the map, and then those of the items in its lists. */
  private List<String> keys() {
    List<String> keys = new ArrayList<>(values.keySet());
    values
        .values()
        .forEach(
            value ->
                items(value)
                    .forEach(item -> item.keySet().forEach(key -> keys.add(String.valueOf(key)))));
    return keys;
  }

  /** The sum of the numbers, at any depth, whose keys end so. */
  private static long count(Map<?, ?> map, String ending) {
    long sum = 0;
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      if (entry.getValue() instanceof Number number
          && String.valueOf(entry.getKey()).endsWith(ending)) {
        sum += number.longValue();
      }
      sum += items(entry.getValue()).stream().mapToLong(item -> count(item, ending)).sum();
    }
    return sum;
  }
}
