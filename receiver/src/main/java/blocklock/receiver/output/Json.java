package blocklock.receiver.output;

import blocklock.receiver.standard.PlainText;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** JSON from maps, lists and plain values, by Jackson's generator: its mapper is slow to start. */
public final class Json {
  private Json() {}

  /** Indented text with no final line break. A number that is not finite becomes null. */
  public static String of(Map<String, ?> object) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = new JsonFactory().createGenerator(text).useDefaultPrettyPrinter()) {
      write(json, object);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return escapeSteering(text.toString());
  }

  /** Jackson escapes only the first 32 characters, and JSON is often read on a terminal. */
  private static String escapeSteering(String json) {
    StringBuilder escaped = new StringBuilder(json.length());
    json.codePoints()
        .forEach(
            c -> {
              if (c < ' ' || !PlainText.steers(c)) {
                escaped.appendCodePoint(c);
              } else {
                Character.toString(c)
                    .chars()
                    .forEach(unit -> escaped.append(String.format("\\u%04x", unit)));
              }
            });
    return escaped.toString();
  }

  /** Rounds to so many decimals, for a figure that is no more exact than that. */
  public static double round(double value, int decimals) {
    double scale = Math.pow(10, decimals);
    return Math.rint(value * scale) / scale + 0.0;
  }

  private static void write(JsonGenerator json, @Nullable Object value) throws IOException {
    if (value instanceof Map<?, ?> map) {
      json.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        json.writeFieldName(String.valueOf(entry.getKey()));
        write(json, entry.getValue());
      }
      json.writeEndObject();
    } else if (value instanceof Iterable<?> items) {
      json.writeStartArray();
      for (Object item : items) {
        write(json, item);
      }
      json.writeEndArray();
    } else if (value instanceof Number number && !Double.isFinite(number.doubleValue())) {
      json.writeNull();
    } else {
      json.writeObject(value);
    }
  }
}
