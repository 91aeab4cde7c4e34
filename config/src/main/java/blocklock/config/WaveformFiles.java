package blocklock.config;

import blocklock.dsp.waveform.InvalidWaveformException;
import blocklock.dsp.waveform.WaveformRules;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/**
 * Loads waveforms by built-in name or by path. An override is {@code KEY=VALUE} with a dotted key;
 * text needs no quotes, and an empty value removes a key or a table. Whatever is wrong with a file
 * throws a {@link WaveformFileException}.
 */
public final class WaveformFiles {
  private static final int MAX_FILE_BYTES = 1 << 20;

  private static final List<String> BUILT_IN =
      List.of(
          "sc-pm", "sc-cp", "sc-zp", "sc-ddst", "sc-link", "ofdm-cp", "ofdm-zp", "fmt", "dab-1",
          "dvbt-2k", "dvbt-8k", "lte-1.4", "lte-3", "lte-5", "lte-10", "lte-15", "lte-20", "drm-a",
          "drm-b");

  private WaveformFiles() {}

  public static List<String> builtInNames() {
    return BUILT_IN;
  }

  public static WaveformFile builtIn(String name) {
    return parse(name, builtInText(name), List.of());
  }

  /** The file behind a built-in name, comments included. */
  public static String builtInText(String name) {
    if (!isBuiltIn(name)) {
      throw unknown(name, "no built-in waveform has this name");
    }
    String resource = name.toLowerCase(Locale.ROOT) + ".toml";
    try (InputStream in = WaveformFiles.class.getResourceAsStream(resource)) {
      return new String(Objects.requireNonNull(in).readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The text of a built-in waveform, or else of the file at that path. */
  public static String text(String nameOrPath) throws IOException {
    if (isBuiltIn(nameOrPath)) {
      return builtInText(nameOrPath);
    }
    Path path = Path.of(nameOrPath);
    if (!Files.exists(path) || Files.isDirectory(path)) {
      throw unknown(nameOrPath, "neither a waveform file nor a built-in name");
    }
    try (InputStream in = Files.newInputStream(path)) {
      byte[] bytes = in.readNBytes(MAX_FILE_BYTES + 1);
      if (bytes.length > MAX_FILE_BYTES) {
        throw new WaveformFileException(
            nameOrPath, "a waveform file is TOML text of at most 1 MiB, and this is larger");
      }
      return TextEncoding.decode(bytes, nameOrPath);
    }
  }

  /** Loads a waveform that can be sent and received. */
  public static WaveformFile load(String nameOrPath, List<String> overrides) throws IOException {
    return parse(nameOrPath, text(nameOrPath), overrides);
  }

  /** Loads a waveform that can be sent, whether or not its receiver's methods suit it. */
  public static WaveformFile loadForSending(String nameOrPath, List<String> overrides)
      throws IOException {
    return read(nameOrPath, text(nameOrPath), overrides, false);
  }

  /** As {@link #load}, from text. Messages call the text {@code name}. */
  public static WaveformFile parse(String name, String text, List<String> overrides) {
    return read(name, text, overrides, true);
  }

  /** As {@link #loadForSending}, from text. */
  public static WaveformFile parseForSending(String name, String text, List<String> overrides) {
    return read(name, text, overrides, false);
  }

  private static WaveformFile read(
      String name, String text, List<String> overrides, boolean receiving) {
    Keys keys = new Keys(name, text, overrides);
    try {
      WaveformFile file = new WaveformReader(keys).read(name);
      if (receiving) {
        WaveformRules.check(file.waveform(), file.receiver());
      }
      return file;
    } catch (InvalidWaveformException e) {
      throw new WaveformFileException(keys.place(e.key()), String.valueOf(e.getMessage()));
    }
  }

  private static boolean isBuiltIn(String name) {
    return BUILT_IN.contains(name.toLowerCase(Locale.ROOT));
  }

  private static WaveformFileException unknown(String name, String reason) {
    String nearest = Spelling.nearest(name, BUILT_IN);
    String hint = Spelling.distance(name, nearest) <= 3 ? "did you mean " + nearest + "? " : "";
    return new WaveformFileException(
        name, reason + "; " + hint + "'blocklock waveforms' lists the built-in ones");
  }
}
