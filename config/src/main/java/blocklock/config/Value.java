package blocklock.config;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.tomlj.TomlArray;
import org.tomlj.TomlTable;

/** A key's value, or an item within it, which complains of the wrong type by key and place. */
record Value(String key, Object raw, String place) {
  double number() {
    if (raw instanceof Number number && !Double.isNaN(number.doubleValue())) {
      return number.doubleValue();
    }
    if (isQuotedNumber()) {
      return Double.parseDouble(raw.toString());
    }
    throw mustBe("a plain number");
  }

  int integer() {
    if (!(raw instanceof Number || isQuotedNumber()) || number() != Math.rint(number())) {
      throw mustBe("a whole number");
    }
    if (Math.abs(number()) > Integer.MAX_VALUE) {
      throw new WaveformFileException(place, key + " is far too large: " + raw);
    }
    return (int) number();
  }

  boolean flag() {
    return choice(new Boolean[] {true, false}, String::valueOf);
  }

  String text() {
    if (raw instanceof TomlArray || raw instanceof TomlTable) {
      throw mustBe("text");
    }
    TextEncoding.refuseUndecoded(raw.toString(), place);
    return raw.toString().strip();
  }

  /** One of the options, by its name in any letter case. */
  <T> T choice(T[] options, Function<T, String> name) {
    String typed = raw.toString().strip().replace('_', '-');
    for (T option : options) {
      if (name.apply(option).equalsIgnoreCase(typed)) {
        return option;
      }
    }
    throw mustBe("one of " + Arrays.stream(options).map(name).collect(Collectors.joining(", ")));
  }

  boolean isList() {
    return raw instanceof TomlArray;
  }

  List<Value> items() {
    if (raw instanceof TomlArray array) {
      return array.toList().stream().map(item -> new Value(key, item, place)).toList();
    }
    throw mustBe("a list in square brackets");
  }

  /** A list of one item for each of {@code parts}, which name them in a complaint. */
  List<Value> tuple(String... parts) {
    if (!isList() || items().size() != parts.length) {
      throw new WaveformFileException(
          place, key + " must be a list of lists: [" + Arrays.toString(parts) + ", ...]");
    }
    return items();
  }

  private boolean isQuotedNumber() {
    return raw instanceof String text && text.matches(" *[+-]?\\d+(\\.\\d+)?([eE][+-]?\\d+)? *");
  }

  WaveformFileException mustBe(String what) {
    String shown = raw instanceof String ? "\"" + raw + "\"" : raw.toString();
    String found =
        isList() ? "a list" : raw instanceof TomlTable ? "a table" : Spelling.shortened(shown);
    return new WaveformFileException(place, key + " must be " + what + ", not " + found);
  }
}
