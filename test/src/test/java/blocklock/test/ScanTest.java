package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScanTest {
  @TempDir Path folder;

  private byte[] send(String waveform) throws Exception {
    Path path = folder.resolve("sent.cf32");
    Program.run("tx", path, "--waveform", waveform, "--duration", "0.05", "--snr", "15").expect(0);
    return Files.readAllBytes(path);
  }

  /** Runs the suggested command in bash, as it is printed. */
  private static int blocksOfCommand(JsonNode candidate) throws Exception {
    ProcessBuilder shell = Program.command();
    String script =
        "java=(\"$@\"); blocklock() { \"${java[@]}\" \"$@\"; }; "
            + candidate.get("command").asText()
            + " --json";
    shell.command().addAll(0, List.of("bash", "-c", script, "bash"));
    return Program.run(shell).expect(0).json().get("blocks").asInt();
  }

  private static JsonNode best(Object... arguments) throws Exception {
    return Program.run(arguments).expect(0).json().at("/candidates/0");
  }

  @Test
  void withNoFileAndNoRateTheCommandStillRunsForRealSamplesThatReachDownToZero() throws Exception {
    // The real part of a signal from 0.005 to 0.41 of the rate, which no built-in waveform fits.
    Path sent = folder.resolve("sent.cf32");
    Program.run(
            "tx",
            sent,
            "-w",
            "ofdm-cp",
            "--set",
            "guard_length=24",
            "--rate",
            "2M",
            "--cfo",
            "420k",
            "--duration",
            "0.02",
            "--snr",
            "25")
        .expect(0);
    byte[] complex = Files.readAllBytes(sent);
    byte[] real = new byte[complex.length / 2];
    for (int i = 0; i < real.length; i += 4) {
      System.arraycopy(complex, 2 * i, real, i, 4);
    }
    Path path = Files.write(folder.resolve("audio.raw"), real);
    assertThat(blocksOfCommand(best("scan", path, "--format", "rf32_le", "--json")))
        .isGreaterThan(200);
  }

  @Test
  void thePrintedCommandAndFileWorkWhateverTheRecordingIsCalled() throws Exception {
    Path path = Files.write(folder.resolve("it's $(a) \u001b\n*.bin"), send("ofdm-cp"));
    Path saved = folder.resolve("my waveform.toml");
    JsonNode best =
        Program.run("scan", path, "--format", "cf32", "--rate", "3 MS/s", "--save", saved, "--json")
            .expect(0)
            .json()
            .at("/candidates/0");
    assertThat(best.get("block_size").asInt()).isEqualTo(64);
    assertThat(best.get("guard_length").asInt()).isEqualTo(16);
    assertThat(best.get("waveform").isNull()).as("no built-in waveform has this rate").isTrue();
    assertThat(blocksOfCommand(best)).isGreaterThan(600);
    assertThat(Program.run("scan", path, "--save", saved).expect(2).errors()).contains("--force");
  }

  @Test
  void aSignalLateInAHugeFileIsFoundAndNamed() throws Exception {
    byte[] signal = send("sc-pm");
    Path path = folder.resolve("huge_1000k.cf32");
    try (RandomAccessFile sparse = new RandomAccessFile(path.toFile(), "rw")) {
      sparse.seek(8_000_000_000L);
      sparse.write(signal);
      sparse.setLength(8_001_000_000L);
    }
    JsonNode found = Program.run("scan", path, "--json").expect(0).json();
    assertThat(found.at("/candidates/0/waveform").asText()).isEqualTo("sc-pm");
    assertThat(found.get("first_sample").asLong()).isGreaterThan(990_000_000);
  }

  @Test
  void aPipeThatFallsSilentStillGetsAnAnswer() throws Exception {
    try (Program program =
        Program.start("scan", "-", "--format", "cs8", "--rate", "1M", "--json")) {
      program.process().getOutputStream().write(new byte[4000]);
      program.process().getOutputStream().flush();
      JsonNode found = program.finish().expect(3).json();
      assertThat(found.get("candidates")).isEmpty();
      assertThat(found.get("samples").asInt()).isEqualTo(2000);
    }
  }
}
