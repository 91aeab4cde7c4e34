package blocklock.receiver.identify;

import blocklock.config.WaveformFiles;
import blocklock.hw.DescribedSource;
import blocklock.hw.DescribedSource.Provenance;
import blocklock.hw.SampleSource;
import blocklock.receiver.output.Json;
import blocklock.receiver.standard.PlainText;
import blocklock.receiver.standard.Standards;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/**
 * The waveform that a recording's metadata names. No file that it names is opened: the metadata
 * holds the waveform's text.
 *
 * @param certain whether this is what was sent, and not just what a receiver was told to look for
 */
public record Stored(Target target, boolean certain) {
  public static final String REASON = "the recording's metadata names it";

  /** All that release 0.1.0 stored, which leaves out any {@code --set}. */
  private static final String OLD_DESCRIPTION = "Blocklock waveform ";

  /** Empty, with a warning if it is damaged, unless the source says what it carries. */
  public static Optional<Stored> in(SampleSource source, Consumer<String> warnings) {
    Provenance says =
        source instanceof DescribedSource described ? described.provenance() : Provenance.NONE;
    if (says.waveform().isEmpty()) {
      return WaveformFiles.builtInNames().stream()
          .filter(name -> says.description().equalsIgnoreCase(OLD_DESCRIPTION + name))
          .findFirst()
          .map(
              name ->
                  new Stored(Target.of(name, WaveformFiles.builtInText(name), List.of()), false));
    }
    try {
      return Optional.of(parse(new ObjectMapper().readTree(says.waveform())));
    } catch (IOException | IllegalArgumentException unusable) {
      warnings.accept(
          "the waveform in the recording's metadata cannot be used: "
              + PlainText.of(String.valueOf(unusable.getMessage())));
      return Optional.empty();
    }
  }

  /** The JSON object for a recording's metadata. */
  public String json() {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put(target.standard() == null ? "name" : "standard", target.name());
    fields.put("sent", certain);
    target.offsetHz().ifPresent(hertz -> fields.put("offset_hz", hertz));
    fields.put("swap_iq", target.swapIq());
    if (target.standard() == null) {
      fields.put("set", target.overrides());
      fields.put("toml", target.toml());
    }
    return Json.of(fields).replaceAll("\\R *", " ");
  }

  private static Stored parse(JsonNode fields) {
    List<String> overrides = new ArrayList<>();
    fields.path("set").forEach(override -> overrides.add(override.asText()));
    String standard = fields.path("standard").asText();
    Target target =
        standard.isEmpty()
            ? Target.of(
                PlainText.of(fields.path("name").asText()), fields.path("toml").asText(), overrides)
            : Target.of(
                Standards.named(standard)
                    .orElseThrow(
                        () ->
                            new IllegalArgumentException(
                                "this release knows no standard " + standard)));
    JsonNode offset = fields.path("offset_hz");
    return new Stored(
        target.at(
            offset.isNumber() ? OptionalDouble.of(offset.asDouble()) : OptionalDouble.empty(),
            fields.path("swap_iq").asBoolean()),
        fields.path("sent").asBoolean());
  }
}
