package blocklock.receiver.cli;

import blocklock.dsp.scan.BlockScanner;
import blocklock.dsp.scan.Candidate;
import blocklock.dsp.waveform.Waveform.Scheme;
import blocklock.hw.Quantities;
import blocklock.hw.StreamInfo;
import blocklock.receiver.output.Json;
import blocklock.receiver.scan.Advice;
import blocklock.receiver.scan.Excerpt;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What a scan found, for people or as JSON. */
final class ScanReport {
  private static final String UNSAVED = "found.toml";
  private static final String ROW = "%-5s %7s %7s %7s %14s %15s %10s  %s";

  /** An offset below this share of the bandwidth is left to the receiver. */
  private static final double SMALL_OFFSET = 0.015;

  private final StreamInfo info;
  private final Excerpt scanned;
  private final List<String> sourceWords;
  private final @Nullable Path saved;
  private final List<Entry> entries = new ArrayList<>();

  private record Entry(Candidate found, Advice advice) {}

  ScanReport(StreamInfo info, Excerpt scanned, List<String> sourceWords, @Nullable Path saved) {
    this.info = info;
    this.scanned = scanned;
    this.sourceWords = sourceWords;
    this.saved = saved;
  }

  void add(Candidate found, Advice advice) {
    entries.add(new Entry(found, advice));
  }

  /** Of the best candidate. */
  String waveformFile() {
    return entries.get(0).advice().waveformFile();
  }

  String json() {
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("candidates", entries.stream().map(this::fields).toList());
    object.put("sample_rate", info.rateHz().orElse(Double.NaN));
    object.put("first_sample", scanned.firstSample());
    object.put("samples", scanned.samples().length());
    return Json.of(object);
  }

  private Map<String, @Nullable Object> fields(Entry entry) {
    Candidate found = entry.found();
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("guard", guard(found));
    fields.put("period", found.wholePeriod());
    fields.put("block_size", found.wholeBlockSize());
    fields.put("guard_length", found.wholeGuardLength());
    fields.put("confidence", Json.round(found.confidence(), 2));
    fields.put("contrast", Json.round(found.contrast(), 2));
    fields.put("exact_period", Json.round(found.period(), 2));
    fields.put("exact_block_size", Json.round(found.blockSize(), 2));
    fields.put("scheme", entry.advice().scheme() == Scheme.OFDM ? "ofdm" : "single-carrier");
    fields.put("bandwidth_hz", hertz(found.bandwidth()));
    fields.put("cfo_hz", hertz(found.carrierOffset().orElse(Double.NaN)));
    fields.put("symbol_rate", hertz(found.symbolRate().orElse(Double.NaN)));
    fields.put("waveform", entry.advice().builtIn().map(Advice.BuiltIn::name).orElse(null));
    fields.put("waveform_file", entry.advice().waveformFile());
    fields.put("command", command(entry));
    return fields;
  }

  String text() {
    int count = scanned.samples().length();
    if (entries.isEmpty()) {
      return count < BlockScanner.MIN_SAMPLES
          ? "Nothing found: a scan needs at least "
              + BlockScanner.MIN_SAMPLES
              + " samples, and there were "
              + count
              + "."
          : "No cyclic prefix or zero padding found. Check the frequency, the gain and --format.";
    }
    List<String> lines = new ArrayList<>();
    lines.add(
        "Scanned "
            + count
            + " samples from sample "
            + scanned.firstSample()
            + ". Lengths are in samples.\n");
    lines.add(
        ROW.formatted(
            "guard",
            "period",
            "block",
            "length",
            "bandwidth",
            "carrier offset",
            "confidence",
            "built-in"));
    for (Entry entry : entries) {
      Candidate found = entry.found();
      lines.add(
          ROW.formatted(
              guard(found),
              found.wholePeriod(),
              found.wholeBlockSize(),
              found.wholeGuardLength(),
              shown(found.bandwidth()),
              shown(found.carrierOffset().orElse(Double.NaN)),
              String.format(Locale.ROOT, "%.2f", found.confidence()),
              entry.advice().builtIn().map(Advice.BuiltIn::name).orElse("none")));
    }
    lines.add(
        saved == null
            ? "\nAs a waveform file (--save " + UNSAVED + " writes it):\n"
            : "\nSaved as " + saved + ":\n");
    lines.add(waveformFile());
    lines.add("Try next:\n\n" + command(entries.get(0)));
    return Failures.printable(String.join("\n", lines));
  }

  private String command(Entry entry) {
    List<String> words = new ArrayList<>(List.of("./blocklock", "rx"));
    words.addAll(sourceWords);
    // A path cannot be taken for a built-in name or a flag.
    String file =
        saved == null || !entry.equals(entries.get(0))
            ? UNSAVED
            : Path.of(".").resolve(saved).toString();
    words.addAll(
        List.of("--waveform", entry.advice().builtIn().map(Advice.BuiltIn::name).orElse(file)));
    entry
        .advice()
        .builtIn()
        .ifPresent(known -> known.overrides().forEach(key -> words.addAll(List.of("--set", key))));
    double offset = entry.found().carrierOffset().orElse(0);
    if (Math.abs(offset) > SMALL_OFFSET * entry.found().bandwidth() && info.rateHz().isPresent()) {
      words.add("--offset=" + Quantities.formatFlag(hertz(offset)));
    }
    return words.stream().map(ScanReport::quoted).collect(Collectors.joining(" "));
  }

  /** For a POSIX shell. Control characters are spelt out, as they could steer the terminal. */
  static String quoted(String word) {
    if (word.matches("[A-Za-z0-9_./:,+@%-][A-Za-z0-9_./:,+@%=-]*")) {
      return word;
    }
    StringBuilder text = new StringBuilder("'");
    for (int i = 0; i < word.length(); i++) {
      char c = word.charAt(i);
      if (c == '\'') {
        text.append("'\\''");
      } else if (Character.isISOControl(c)) {
        text.append("'$'\\u%04x''".formatted((int) c));
      } else {
        text.append(c);
      }
    }
    return text + "'";
  }

  private static String guard(Candidate found) {
    return found.guard().name().toLowerCase(Locale.ROOT);
  }

  /** NaN if the sample rate is not known. */
  private double hertz(double cyclesPerSample) {
    return Json.round(cyclesPerSample * info.rateHz().orElse(Double.NaN), 1);
  }

  private String shown(double cyclesPerSample) {
    if (Double.isNaN(cyclesPerSample)) {
      return "unknown";
    }
    return info.rateHz().isPresent()
        ? Quantities.formatHertz(
            Double.parseDouble(String.format(Locale.ROOT, "%.3e", hertz(cyclesPerSample))))
        : String.format(Locale.ROOT, "%.4f of rate", cyclesPerSample);
  }
}
