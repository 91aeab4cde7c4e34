package blocklock.receiver.cli;

import blocklock.config.WaveformFiles;
import blocklock.hw.Quantities;
import blocklock.receiver.identify.Target;
import blocklock.receiver.standard.KnownStandard;
import blocklock.receiver.standard.Standards;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which waveform a command uses. */
final class WaveformOptions {
  @Option(
      names = {"-w", "--waveform"},
      paramLabel = "NAME|FILE",
      description =
          "A built-in waveform or a standard (see 'blocklock waveforms'), or a TOML file.")
  @Nullable String name;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Override a key of the waveform file, such as receiver.sync=rank-cp.")
  List<String> overrides = new ArrayList<>();

  /** For a command that receives, and needs the flag. */
  Target target() throws IOException {
    Optional<KnownStandard> standard = standard(requiredName());
    if (standard.isEmpty()) {
      return waveform(spelled(requiredName()));
    } else if (!overrides.isEmpty()) {
      throw setOnStandard(standard.get().name());
    }
    return Target.of(standard.get());
  }

  /** For a command that sends and receives, and has a default. */
  Target sendableOr(String defaultName) throws IOException {
    return waveform(sendable(name == null ? defaultName : name));
  }

  /** For a command that only sends. */
  Target toSend() throws IOException {
    String sent = sendable(requiredName());
    return Target.toSend(sent, WaveformFiles.text(sent), plainOverrides());
  }

  private Target waveform(String nameOrPath) throws IOException {
    return Target.of(nameOrPath, WaveformFiles.text(nameOrPath), plainOverrides());
  }

  static IllegalArgumentException setOnStandard(String name) {
    return new IllegalArgumentException(
        "--set changes a waveform file, and "
            + name
            + " is a standard that finds its own parameters; leave --set out");
  }

  /** The standard of this name, unless the user has a waveform file that is called so. */
  static Optional<KnownStandard> standard(String typed) {
    return Standards.named(typed).filter(standard -> !isWaveformFile(typed));
  }

  /** A built-in's own name for one that is typed like it; else what was typed. */
  static String spelled(String typed) {
    return WaveformFiles.builtInNames().stream()
        .filter(
            builtIn ->
                !builtIn.equalsIgnoreCase(typed)
                    && Standards.sameName(typed, builtIn)
                    && !Files.exists(Path.of(typed)))
        .findFirst()
        .orElse(typed);
  }

  private static boolean isWaveformFile(String typed) {
    try {
      if (!Files.isRegularFile(Path.of(typed))) {
        return false;
      }
      WaveformFiles.loadForSending(typed, List.of());
      return true;
    } catch (IOException | IllegalArgumentException somethingElse) {
      return false;
    }
  }

  private static String sendable(String typed) {
    Optional<KnownStandard> standard = standard(typed);
    if (standard.isEmpty()) {
      return spelled(typed);
    }
    String name = standard.get().name();
    List<String> grids =
        WaveformFiles.builtInNames().stream()
            .filter(builtIn -> builtIn.startsWith(name + "-"))
            .toList();
    throw new IllegalArgumentException(
        name
            + " is a standard that is received and not sent; "
            + (grids.isEmpty()
                ? "'blocklock waveforms' lists what can be sent"
                : "to send its grid, filled with random data, choose "
                    + String.join(" or ", grids)));
  }

  /** On the command line a rate may be written as for --rate, such as 8M. */
  List<String> plainOverrides() {
    return overrides.stream()
        .map(
            text ->
                text.matches("rate=.*[A-Za-z]")
                    ? "rate=" + Quantities.parseHertz(text.substring("rate=".length()))
                    : text)
        .toList();
  }

  private String requiredName() {
    if (name == null) {
      throw new IllegalArgumentException(
          "give --waveform a TOML file or a built-in name; 'blocklock waveforms' lists them");
    }
    return name;
  }
}
