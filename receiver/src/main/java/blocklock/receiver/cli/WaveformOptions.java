package blocklock.receiver.cli;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.hw.Quantities;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which waveform a command uses. */
final class WaveformOptions {
  @Option(
      names = {"-w", "--waveform"},
      paramLabel = "NAME|FILE",
      description = "A built-in waveform (see 'blocklock waveforms') or a TOML file.")
  @Nullable String name;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Override a key of the waveform file, such as receiver.sync=rank-cp.")
  List<String> overrides = new ArrayList<>();

  /** For a command that needs the flag. */
  WaveformFile load() throws IOException {
    return WaveformFiles.load(requiredName(), plainOverrides());
  }

  /** For a command that has a default. */
  WaveformFile loadOr(String defaultName) throws IOException {
    return WaveformFiles.load(name == null ? defaultName : name, plainOverrides());
  }

  WaveformFile loadForSending() throws IOException {
    return WaveformFiles.loadForSending(requiredName(), plainOverrides());
  }

  /** On the command line a rate may be written as for --rate, such as 8M. */
  private List<String> plainOverrides() {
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
