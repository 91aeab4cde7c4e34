package blocklock.hw.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import blocklock.hw.BadInputException;
import blocklock.hw.DescribedSource.Provenance;
import blocklock.hw.Quantities;
import blocklock.hw.SampleFormat;
import blocklock.hw.file.SigmfMetadata.Capture;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.ByteArrayInputStream;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads SigMF metadata with Jackson's streaming parser, which starts far faster than its mapper.
 */
final class SigmfParser {
  private static final int MAX_DEPTH = 64;
  private static final int MAX_CAPTURES = 500_000;

  /** Small enough that sums of indices cannot overflow. */
  private static final long MAX_INDEX = 1L << 62;

  private static final String DESCRIPTION = "core:description";

  private static final Set<String> KEYS =
      Set.of(
          "core:datatype",
          "core:sample_rate",
          "core:num_channels",
          "core:offset",
          "core:trailing_bytes",
          "core:dataset",
          "core:sha512",
          "core:sample_start",
          "core:header_bytes",
          "core:global_index",
          "core:frequency",
          "core:datetime",
          SigmfMetadata.UNKNOWN_GAP,
          SigmfMetadata.UNLISTED_GAPS);

  private static final JsonFactory JSON =
      JsonFactory.builder()
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
          .enable(
              JsonReadFeature.ALLOW_TRAILING_COMMA,
              JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
              JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .build();

  private SigmfParser() {}

  static SigmfMetadata read(ByteInput input) throws IOException {
    if (input.remaining() > SigmfMetadata.MAX_BYTES) {
      throw new BadInputException(
          "SigMF metadata must be a file of at most %d MiB: check that it is not the samples"
              .formatted(SigmfMetadata.MAX_BYTES >> 20));
    }
    ByteBuffer text = ByteBuffer.allocate((int) input.remaining());
    int count = 0;
    while (count >= 0) {
      count = input.read(text, 1 << 16);
    }
    try (JsonParser json = parser(text.array())) {
      return document(json);
    } catch (StreamConstraintsException error) {
      throw new BadInputException(
          "its metadata is nested more than "
              + MAX_DEPTH
              + " deep, or has an oversized value: remove that part",
          error);
    } catch (JsonProcessingException error) {
      String line =
          error.getLocation() == null ? "" : " at line " + error.getLocation().getLineNr();
      String cause = error.getOriginalMessage().split("[(:\\n]", 2)[0].strip();
      throw new BadInputException(
          "its metadata is not valid JSON" + line + " (" + cause + "): mend it there", error);
    } catch (CharConversionException error) {
      throw new BadInputException("its metadata is not text: save it as UTF-8", error);
    }
  }

  /** Jackson detects byte-order marks and UTF-16, but would refuse a name in a legacy code page. */
  private static JsonParser parser(byte[] text) throws IOException {
    boolean eightBit = text.length >= 2 && text[0] > 0 && text[1] != 0;
    return eightBit
        ? JSON.createParser(new InputStreamReader(new ByteArrayInputStream(text), UTF_8))
        : JSON.createParser(text);
  }

  private static SigmfMetadata document(JsonParser json) throws IOException {
    Map<String, String> global = Map.of();
    List<Capture> captures = new ArrayList<>();
    expect(json.nextToken() == JsonToken.START_OBJECT, "its metadata must be a JSON object");
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      String section = key(json);
      JsonToken value = json.nextToken();
      if (section.equals("global")) {
        global = fields(json, "global");
      } else if (section.equals("captures") && value != JsonToken.VALUE_NULL) {
        expect(value == JsonToken.START_ARRAY, "captures must be a list");
        while (json.nextToken() != JsonToken.END_ARRAY) {
          expect(
              captures.size() < MAX_CAPTURES,
              "it has more than " + MAX_CAPTURES + " captures: split it");
          captures.add(capture(fields(json, "each capture")));
        }
      } else {
        json.skipChildren();
      }
    }
    captures.sort(Comparator.comparingLong(Capture::sampleStart));
    String datatype = global.getOrDefault("core:datatype", "");
    SampleFormat format =
        SampleFormat.find(datatype)
            .orElseThrow(() -> wrong("core:datatype", datatype, "a datatype such as cf32_le"));
    long channels = index(global, "core:num_channels", 1);
    expect(
        channels >= 1 && channels <= FrameLayout.MAX_CHANNELS,
        "core:num_channels must be from 1 to " + FrameLayout.MAX_CHANNELS);
    double rateHz = hertz(global, "core:sample_rate");
    expect(!(rateHz < 0), "core:sample_rate must be above 0");
    return new SigmfMetadata(
        format,
        rateHz,
        (int) channels,
        index(global, "core:offset", 0),
        index(global, "core:trailing_bytes", 0),
        global.get("core:dataset"),
        global.get("core:sha512"),
        index(global, SigmfMetadata.UNLISTED_GAPS, 0),
        new Provenance(
            global.getOrDefault(DESCRIPTION, ""), global.getOrDefault(SigmfMetadata.WAVEFORM, "")),
        captures);
  }

  private static Capture capture(Map<String, String> fields) throws BadInputException {
    return new Capture(
        index(fields, "core:sample_start", 0),
        index(fields, "core:header_bytes", 0),
        index(fields, "core:global_index", -1),
        hertz(fields, "core:frequency"),
        time(fields.get("core:datetime")),
        Boolean.parseBoolean(fields.get(SigmfMetadata.UNKNOWN_GAP)));
  }

  /** The values of the keys that matter, as text. Null and empty values count as absent. */
  private static Map<String, String> fields(JsonParser json, String what) throws IOException {
    expect(json.currentToken() == JsonToken.START_OBJECT, what + " must be a JSON object");
    Map<String, String> fields = new HashMap<>();
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      String key = key(json);
      JsonToken value = json.nextToken();
      if (key.equals(DESCRIPTION) && value == JsonToken.VALUE_STRING) {
        fields.put(key, json.getText());
      } else if (key.equals(SigmfMetadata.WAVEFORM) && value == JsonToken.START_OBJECT) {
        StringWriter object = new StringWriter();
        try (JsonGenerator copy = JSON.createGenerator(object)) {
          copy.copyCurrentStructure(json);
        }
        fields.put(key, object.toString());
      } else if (KEYS.contains(key) && value != JsonToken.VALUE_NULL && !json.getText().isBlank()) {
        expect(value.isScalarValue(), key + " must be a single value");
        String text = json.getText().strip();
        String earlier = fields.put(key, text);
        expect(earlier == null || earlier.equals(text), key + " is given twice: keep one");
      }
      json.skipChildren();
    }
    return fields;
  }

  private static String key(JsonParser json) throws IOException {
    return json.currentName().strip().toLowerCase(Locale.ROOT);
  }

  private static long index(Map<String, String> fields, String key, long absent)
      throws BadInputException {
    String text = fields.get(key);
    if (text == null) {
      return absent;
    }
    BigDecimal value =
        new BigDecimal(text.matches("\\d{1,20}(\\.\\d{0,20})?([eE]\\+?\\d{1,2})?") ? text : "-1");
    if (value.signum() < 0
        || value.stripTrailingZeros().scale() > 0
        || value.compareTo(BigDecimal.valueOf(MAX_INDEX)) >= 0) {
      throw wrong(key, text, "a whole number from 0 to 2^62");
    }
    return value.longValue();
  }

  private static double hertz(Map<String, String> fields, String key) throws BadInputException {
    String text = fields.get(key);
    if (text == null) {
      return Double.NaN;
    }
    double hertz;
    try {
      hertz = text.length() < 100 ? Quantities.parseHertz(text) : Double.NaN;
    } catch (IllegalArgumentException notANumber) {
      hertz = Double.NaN;
    }
    if (!(Math.abs(hertz) <= Clues.MAX_HERTZ)) {
      throw wrong(key, text, "a number of hertz up to 1e12");
    }
    return hertz;
  }

  /**
   * Times only help to find gaps, so one in another spelling is no reason to refuse the samples.
   */
  private static @Nullable Instant time(@Nullable String text) {
    try {
      return text == null ? null : Instant.parse(text);
    } catch (DateTimeException otherSpelling) {
      return null;
    }
  }

  private static BadInputException wrong(String key, String text, String wanted) {
    String shown = text.isEmpty() ? "missing" : "'%.40s'".formatted(text.replace('\n', ' '));
    return new BadInputException(key + " is " + shown + ": it must be " + wanted);
  }

  private static void expect(boolean holds, String otherwise) throws BadInputException {
    if (!holds) {
      throw new BadInputException(otherwise);
    }
  }
}
