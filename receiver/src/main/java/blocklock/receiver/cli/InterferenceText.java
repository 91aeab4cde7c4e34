package blocklock.receiver.cli;

import static blocklock.receiver.output.Json.round;

import blocklock.dsp.frontend.Interference;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** What the front end has taken out, for the summary. */
final class InterferenceText {
  private static final int TONES_IN_LINE = 3;

  private InterferenceText() {}

  static Map<String, Object> fields(Interference found) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put(
        "tones",
        found.tones().stream()
            .map(
                tone ->
                    new TreeMap<>(
                        Map.of(
                            "frequency_hz",
                            round(tone.frequencyHz(), 1),
                            "level_db",
                            round(tone.levelDb(), 1),
                            "present",
                            tone.present())))
            .toList());
    fields.put("impulses", found.impulses());
    fields.put("impulse_samples", found.impulseSamples());
    fields.put(
        "neighbours",
        found.neighbours().stream()
            .map(
                band ->
                    new TreeMap<>(
                        Map.of(
                            "low_hz",
                            round(band.lowHz(), 0),
                            "high_hz",
                            round(band.highHz(), 0),
                            "level_db",
                            round(band.levelDb(), 1))))
            .toList());
    return fields;
  }

  /** Empty if there was none. */
  static Optional<String> line(Interference found) {
    List<String> parts = new ArrayList<>();
    found.tones().stream()
        .limit(TONES_IN_LINE)
        .forEach(
            tone ->
                parts.add(
                    String.format(
                        Locale.ROOT,
                        "a tone at %+.0f Hz (%+.0f dB)",
                        tone.frequencyHz(),
                        tone.levelDb())));
    if (found.tones().size() > TONES_IN_LINE) {
      parts.add(found.tones().size() - TONES_IN_LINE + " more");
    }
    if (found.impulses() > 0) {
      parts.add(found.impulses() + (found.impulses() == 1 ? " impulse" : " impulses"));
    }
    found
        .neighbours()
        .forEach(
            band ->
                parts.add(
                    String.format(
                        Locale.ROOT,
                        "a neighbour from %+.0f to %+.0f Hz (%+.0f dB)",
                        band.lowHz(),
                        band.highHz(),
                        band.levelDb())));
    return parts.isEmpty()
        ? Optional.empty()
        : Optional.of("Interference taken out: " + String.join(", ", parts));
  }
}
