package blocklock.receiver.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** Runs the usual commands once, so that the launcher can put their classes in an archive. */
public final class Rehearsal {
  private Rehearsal() {}

  public static void main(String[] args) throws IOException {
    Path folder = Files.createTempDirectory("blocklock");
    try {
      run("--help");
      String signal = folder.resolve("signal.sigmf-meta").toString();
      for (String waveform : new String[] {"sc-pm", "ofdm-cp"}) {
        run("tx", signal, "-w", waveform, "--blocks", "48", "--snr", "30", "--force");
        run("rx", signal, "-w", waveform, "--out", folder.toString(), "--force");
      }
      // A differential signal in frames has an acquisition and a tracker of its own.
      run("tx", signal, "-w", "dab-1", "--blocks", "100", "--snr", "30", "--force");
      run("rx", signal, "-w", "dab-1", "--out", folder.toString(), "--force");
    } finally {
      try (Stream<Path> files = Files.walk(folder)) {
        files.sorted(Comparator.reverseOrder()).forEach(path -> path.toFile().delete());
      }
    }
  }

  private static void run(String... words) {
    Main.commandLine(words).execute(words);
  }
}
