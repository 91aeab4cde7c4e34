package blocklock.config;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.tomlj.Toml;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlTable;

/** The keys of a waveform file after any overrides, each with the place that it came from. */
final class Keys {
  static final List<String> TABLES =
      List.of(
          "pilot_grid",
          "filter_bank",
          "periodic_modulation",
          "superimposed_training",
          "frame",
          "payload",
          "receiver");

  static final List<String> KNOWN =
      List.of(
          "description",
          "scheme",
          "block_size",
          "guard",
          "guard_length",
          "rate",
          "constellation",
          "bit_map",
          "rolloff",
          "carriers",
          "pilots",
          "pilot_period",
          "reserved",
          "differential",
          "pilot_grid.spacing",
          "pilot_grid.first",
          "pilot_grid.shift",
          "pilot_grid.continual",
          "pilot_grid.reserved",
          "pilot_grid.amplitude",
          "pilot_grid.lfsr_delays",
          "filter_bank.symbol_period",
          "filter_bank.rolloff",
          "periodic_modulation.floor",
          "periodic_modulation.peak_position",
          "periodic_modulation.peak_limit",
          "superimposed_training.period",
          "superimposed_training.power_ratio",
          "superimposed_training.taps",
          "frame.blocks",
          "frame.null_length",
          "frame.reference",
          "payload.frame_blocks",
          "receiver.sync",
          "receiver.channel",
          "receiver.equalizer",
          "receiver.repetition_index",
          "receiver.sync_blocks");

  private final String name;
  private final Map<String, Value> values = new LinkedHashMap<>();

  Keys(String name, String text, List<String> overrides) {
    this.name = name;
    TomlParseResult toml = parse(text, name);
    if (toml.hasErrors()) {
      TomlParseError error = toml.errors().get(0);
      int line = error.position().line();
      String shown = text.lines().skip(line - 1L).findFirst().orElse("").strip();
      TextEncoding.refuseUndecoded(shown, name + " line " + line);
      throw new WaveformFileException(
          name + " line " + line,
          "not valid TOML at '" + Spelling.shortened(shown) + "': " + firstClause(error));
    }
    addAll("", toml, name, true);
    overrides.forEach(this::override);
  }

  boolean has(String key) {
    return values.containsKey(key);
  }

  Optional<Value> find(String key) {
    return Optional.ofNullable(values.get(key));
  }

  Value required(String key) {
    return find(key).orElseThrow(() -> new WaveformFileException(place(key), key + " is missing"));
  }

  int integer(String key, int fallback) {
    return find(key).map(Value::integer).orElse(fallback);
  }

  double number(String key, double fallback) {
    return find(key).map(Value::number).orElse(fallback);
  }

  /** The items of a list, which may be absent. */
  List<Value> list(String key) {
    return find(key).map(Value::items).orElse(List.of());
  }

  /** Where a key was given, or failing that its table, or else just the file. */
  String place(String key) {
    return find(key).or(() -> find(tableOf(key))).map(Value::place).orElse(name);
  }

  private void addAll(String prefix, TomlTable table, String source, boolean numbered) {
    table.keySet().stream()
        .sorted(Comparator.comparingInt(key -> line(table, key)))
        .forEach(
            key -> {
              String place = numbered ? source + " line " + line(table, key) : source;
              Object value = Objects.requireNonNull(table.get(List.of(key)));
              add(new Value(prefix + key, value, place), source, numbered);
            });
  }

  private void add(Value value, String source, boolean numbered) {
    String key = value.key();
    refuseUnknown(key, value.place(), value.raw() instanceof TomlTable);
    values.put(key, value);
    if (TABLES.contains(key)) {
      if (!(value.raw() instanceof TomlTable table)) {
        throw value.mustBe("a table, written [" + key + "]");
      }
      addAll(key + ".", table, source, numbered);
    } else {
      values.putIfAbsent(tableOf(key), value);
    }
  }

  private void override(String assignment) {
    String place = "--set " + Spelling.shortened(assignment);
    int equals = assignment.indexOf('=');
    if (equals < 0) {
      throw new WaveformFileException(place, "write KEY=VALUE, such as receiver.sync=cml");
    }
    String key = assignment.substring(0, equals).strip();
    String text = assignment.substring(equals + 1).strip();
    if (text.isEmpty()) {
      refuseUnknown(key, place, false);
      values.keySet().removeIf(other -> other.equals(key) || tableOf(other).equals(key));
      return;
    }
    TomlParseResult toml = parse("value = " + text, place);
    Object value = toml.hasErrors() || toml.size() != 1 ? null : toml.get("value");
    add(new Value(key, value == null ? text : value, place), place, false);
  }

  private static void refuseUnknown(String key, String place, boolean table) {
    if (KNOWN.contains(key) || TABLES.contains(key)) {
      return;
    }
    String nearest = Spelling.nearest(key, table ? TABLES : KNOWN);
    boolean strayed = key.equals(tableOf(key) + "." + nearest);
    throw new WaveformFileException(
        place,
        ("unknown key '" + Spelling.shortened(key) + "'; did you mean '" + nearest + "'?")
            + (strayed ? " It belongs above the first [table]." : ""));
  }

  private static TomlParseResult parse(String text, String place) {
    try {
      return Toml.parse(text);
    } catch (StackOverflowError e) {
      throw new WaveformFileException(place, "lists or tables are nested too deeply");
    } catch (RuntimeException | AssertionError e) {
      // The parser trips over some broken input while it tries to carry on past an error.
      throw new WaveformFileException(place, "not valid TOML; look for an open quote or bracket");
    }
  }

  /** The parser goes on to list every token that it would have taken. */
  private static String firstClause(TomlParseError error) {
    String message = String.valueOf(error.getMessage());
    return message.contains("a number, a boolean")
        ? "expected a number, a list or text in double quotes"
        : Spelling.shortened(message);
  }

  private static int line(TomlTable table, String key) {
    return Objects.requireNonNull(table.inputPositionOf(List.of(key))).line();
  }

  private static String tableOf(String key) {
    return key.split("\\.", -1)[0];
  }
}
