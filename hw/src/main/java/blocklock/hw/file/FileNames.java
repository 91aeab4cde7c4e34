package blocklock.hw.file;

import blocklock.hw.Quantities;
import blocklock.hw.SampleFormat;
import java.io.File;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads format, rate and frequency from the names that recording programs give. */
final class FileNames {
  private static final Pattern GQRX =
      Pattern.compile("gqrx_\\d{8}_\\d{6}_(\\d{1,12})_(\\d{1,12})_fc");
  private static final Pattern PROGRAMS =
      Pattern.compile("baseband_|sdrsharp_|hdsdr_|sdruno_|sdrconnect_");
  private static final Pattern QUANTITY =
      Pattern.compile("\\d{1,12}(?:\\.\\d{1,9})?([kmg]?)(hz|sps|)");

  /** Below this a lone "2k" or "8k" is more likely a DVB-T mode than a rate. */
  private static final double LOWEST_BARE_RATE_HZ = 10e3;

  private FileNames() {}

  /** Reads the last part of a path. */
  static Clues read(String path) {
    String name = path.substring(lastSeparator(path) + 1).toLowerCase(Locale.ROOT);
    Optional<SampleFormat> format = formatOf(name);
    Matcher gqrx = GQRX.matcher(name);
    if (gqrx.find()) {
      return Clues.of(
          format.or(() -> Optional.of(SampleFormat.CF32)),
          Double.parseDouble(gqrx.group(2)),
          Double.parseDouble(gqrx.group(1)));
    }
    // Elsewhere "2.048MHz" may as well be the rate as the frequency.
    if (format.isEmpty() && !name.endsWith(".npy") && !PROGRAMS.matcher(name).find()) {
      return Clues.NONE;
    }
    double rateHz = Double.NaN;
    double frequencyHz = Double.NaN;
    for (String word : name.replaceFirst("\\.[a-z][^.]*$", "").split("[_ ]", -1)) {
      Matcher quantity = QUANTITY.matcher(word);
      if (!quantity.matches() || (quantity.group(1) + quantity.group(2)).isEmpty()) {
        continue;
      }
      double hertz = Quantities.parseHertz(word);
      boolean bare = quantity.group(2).isEmpty();
      // As rtl_433 has it: a bare M is the frequency and a bare k the rate, which comes second.
      if (quantity.group(2).equals("sps") || (bare && hertz < frequencyHz)) {
        rateHz = hertz;
      } else if (bare && quantity.group(1).equals("k")) {
        rateHz = hertz >= LOWEST_BARE_RATE_HZ ? hertz : rateHz;
      } else if (Double.isNaN(frequencyHz)) {
        frequencyHz = hertz;
      }
    }
    return Clues.of(format, rateHz, frequencyHz);
  }

  /** The format that the extension names. */
  static Optional<SampleFormat> formatOf(String name) {
    String extension = extension(name);
    return switch (extension) {
      case "cfile", "fc32", "complex" -> Optional.of(SampleFormat.CF32);
      case "fc64" -> Optional.of(SampleFormat.CF64);
      case "sc16", "c16", "complex32s" -> Optional.of(SampleFormat.CS16);
      case "sc8", "c8", "complex16s" -> Optional.of(SampleFormat.CS8);
      case "complex16u" -> Optional.of(SampleFormat.CU8);
      default -> SampleFormat.find(extension);
    };
  }

  /** In lower case and without the dot; empty if there is none. */
  static String extension(String name) {
    int dot = name.lastIndexOf('.');
    return dot <= lastSeparator(name) ? "" : name.substring(dot + 1).toLowerCase(Locale.ROOT);
  }

  private static int lastSeparator(String path) {
    return Math.max(path.lastIndexOf('/'), path.lastIndexOf(File.separatorChar));
  }
}
