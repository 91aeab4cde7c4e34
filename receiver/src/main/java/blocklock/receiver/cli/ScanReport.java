package blocklock.receiver.cli;

import blocklock.dsp.scan.BlockScanner;
import blocklock.dsp.scan.Candidate;
import blocklock.dsp.waveform.Waveform.Scheme;
import blocklock.hw.Quantities;
import blocklock.hw.StreamInfo;
import blocklock.receiver.output.Json;
import blocklock.receiver.scan.Advice;
import blocklock.receiver.scan.Excerpt;
import blocklock.receiver.scan.Proposal;
import blocklock.receiver.scan.Verified;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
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

  /** How the user started the program, as its launcher tells. */
  private static final String PROGRAM = System.getProperty("blocklock.program", "blocklock");

  private final StreamInfo info;
  private final Excerpt scanned;
  private final List<String> sourceWords;
  private final @Nullable Path saved;
  private final List<Verified> entries = new ArrayList<>();
  private final List<Candidate> rejected = new ArrayList<>();

  ScanReport(StreamInfo info, Excerpt scanned, List<String> sourceWords, @Nullable Path saved) {
    this.info = info;
    this.scanned = scanned;
    this.sourceWords = sourceWords;
    this.saved = saved;
  }

  void add(Verified entry) {
    entries.add(entry);
    entries.sort(Comparator.comparingDouble(ScanReport::confidence).reversed());
  }

  /** Notes a candidate that its trial receptions did not bear out. */
  void reject(Candidate found) {
    rejected.add(found);
  }

  boolean isEmpty() {
    return entries.isEmpty();
  }

  /** Of the best candidate. */
  String waveformFile() {
    return entries.get(0).advice().waveformFile();
  }

  String json() {
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("candidates", entries.stream().map(this::fields).toList());
    object.put("rejected", rejected.size());
    object.put("sample_rate", info.rateHz().orElse(Double.NaN));
    object.put("first_sample", scanned.firstSample());
    object.put("samples", scanned.samples().length());
    return Json.of(object);
  }

  private Map<String, @Nullable Object> fields(Verified entry) {
    Candidate found = entry.found();
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("guard", guard(found));
    fields.put("period", found.wholePeriod());
    fields.put("block_size", found.wholeBlockSize());
    fields.put("guard_length", found.wholeGuardLength());
    fields.put("confidence", Json.round(confidence(entry), 2));
    fields.put("contrast", Json.round(found.contrast(), 2));
    fields.put("exact_period", Json.round(found.period(), 2));
    fields.put("exact_block_size", Json.round(found.blockSize(), 2));
    fields.put("scheme", entry.advice().scheme() == Scheme.OFDM ? "ofdm" : "single-carrier");
    fields.put("bandwidth_hz", hertz(found.bandwidth()));
    fields.put("cfo_hz", hertz(found.carrierOffset().orElse(Double.NaN)));
    fields.put("symbol_rate", hertz(found.symbolRate().orElse(Double.NaN)));
    fields.put("waveform", entry.advice().builtIn().map(Advice.BuiltIn::name).orElse(null));
    fields.put("waveform_file", entry.advice().waveformFile());
    fields.put("standard", entry.standard().orElse(null));
    fields.put("received", entry.proposal().isPresent());
    fields.put("command", entry.proposal().map(proposal -> command(entry, proposal)).orElse(null));
    return fields;
  }

  String text() {
    int count = scanned.samples().length();
    if (entries.isEmpty()) {
      return nothing();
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
            "resembles"));
    for (Verified entry : entries) {
      Candidate found = entry.found();
      lines.add(
          ROW.formatted(
              guard(found),
              found.wholePeriod(),
              found.wholeBlockSize(),
              found.wholeGuardLength(),
              shown(found.bandwidth()),
              shown(found.carrierOffset().orElse(Double.NaN)),
              String.format(Locale.ROOT, "%.2f", confidence(entry)),
              resembles(entry)));
    }
    lines.add(
        saved == null
            ? "\nAs a waveform file (--save " + UNSAVED + " writes it):\n"
            : "\nSaved as " + saved + ":\n");
    lines.add(waveformFile());
    Verified best = entries.get(0);
    lines.add(
        best.proposal()
            .map(proposal -> "This worked on the scanned samples:\n\n" + command(best, proposal))
            .orElse("The prefix is clear, but a trial reception did not lock on it."));
    return Failures.printable(String.join("\n", lines));
  }

  /** The flags are those of the trial reception. The saved file holds the same keys. */
  private String command(Verified entry, Proposal proposal) {
    List<String> words = new ArrayList<>(List.of(PROGRAM, "rx"));
    words.addAll(sourceWords);
    if (info.rateHz().isEmpty()) {
      words.addAll(List.of("--rate", Quantities.formatFlag(proposal.rateHz())));
    }
    if (proposal.kind() == Proposal.Kind.MEASURED
        && saved != null
        && entry.equals(entries.get(0))) {
      // A path cannot be taken for a built-in name or a flag.
      words.addAll(List.of("--waveform", Path.of(".").resolve(saved).toString()));
    } else {
      words.addAll(List.of("--waveform", proposal.waveform()));
      proposal.overrides().forEach(key -> words.addAll(List.of("--set", key)));
    }
    proposal.offsetHz().ifPresent(hertz -> words.add("--offset=" + Quantities.formatFlag(hertz)));
    return words.stream().map(ScanReport::quoted).collect(Collectors.joining(" "));
  }

  /** A guard that gave no lock counts for half. */
  private static double confidence(Verified entry) {
    return entry.found().confidence() * (entry.proposal().isPresent() ? 1 : 0.5);
  }

  private static String resembles(Verified entry) {
    return entry
        .standard()
        .or(() -> entry.advice().builtIn().map(Advice.BuiltIn::name))
        .orElse("nothing");
  }

  private String nothing() {
    int count = scanned.samples().length();
    if (count < BlockScanner.MIN_SAMPLES) {
      return "Nothing found: a scan needs at least %d samples, and there were %d."
          .formatted(BlockScanner.MIN_SAMPLES, count);
    } else if (rejected.isEmpty()) {
      return "No cyclic prefix or zero padding found. Check the frequency, the gain and --format.";
    }
    return "Nothing found. Something like a guard shows every "
        + rejected.get(0).wholePeriod()
        + " samples, but a trial reception gave no blocks. If that is a weak signal, try more gain"
        + " or a better antenna.";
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
