package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.test.Program.Result;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** rx from outside: its files, its streams, and each way that it can end. */
class RxTest {
  private static final int BLOCKS = 6000;
  @TempDir static Path shared;
  private static Path signal;
  @TempDir Path folder;

  @BeforeAll
  static void transmit() throws Exception {
    signal = shared.resolve("signal.cf32");
    Program.run(
            "tx",
            signal,
            "-w",
            "sc-pm",
            "--blocks",
            BLOCKS,
            "--snr",
            25,
            "--paths",
            4,
            "--cfo",
            -4321,
            "--dc",
            "0.2",
            "--lead",
            777,
            "--bits",
            shared.resolve("sent.bin"))
        .expect(0);
  }

  @Test
  void theFilesHoldWhatWasSentAndAreNotOverwritten() throws Exception {
    Path out = folder.resolve("out");
    Path ratios = folder.resolve("ratios.f32");
    Result result =
        Program.run("rx", signal, "-w", "sc-pm", "--out", out, "--llrs", ratios, "--json")
            .expect(0);
    assertThat(result.errors()).contains("assuming format cf32", "--rate").hasLineCount(2);
    assertThat(result.json()).isEqualTo(summary(out));
    assertThat(result.json().get("channel").asText()).isEqualTo("periodic-modulation");
    assertThat(assertWhole(out)).isEqualTo(BLOCKS);
    assertThat(out.resolve("bits.bin")).hasSameBinaryContentAs(shared.resolve("sent.bin"));
    String[] second = Files.readAllLines(out.resolve("blocks.csv")).get(2).split(",", -1);
    assertThat(second[0]).isEqualTo("817");
    assertThat(Double.parseDouble(second[1])).isCloseTo(-4321, within(50.0));
    assertThat(Double.parseDouble(second[2])).isBetween(17.0, 29.0);
    assertThat(Files.readString(out.resolve("symbols.sigmf-meta")))
        .contains("lock acquired", "at source sample 777", "lock lost");

    byte[] bits = Files.readAllBytes(out.resolve("bits.bin"));
    var values =
        ByteBuffer.wrap(Files.readAllBytes(ratios)).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
    assertThat(values.limit()).isEqualTo(BLOCKS * 62);
    for (int bit = 0; bit < 1000; bit++) {
      assertThat(values.get(bit) < 0).isEqualTo((bits[bit / 8] << bit % 8 & 0x80) != 0);
    }

    assertThat(Program.run("rx", signal, "-w", "sc-pm", "--out", out).expect(2).errors())
        .contains("--force");
    assertThat(assertWhole(out)).isEqualTo(BLOCKS);
  }

  @Test
  void aProcessorWithoutAvxGivesTheSameBits() throws Exception {
    Path out = folder.resolve("out");
    ProcessBuilder command = Program.command("rx", signal, "-w", "sc-pm", "--out", out);
    command.command().addAll(1, List.of("-XX:+IgnoreUnrecognizedVMOptions", "-XX:UseAVX=0"));
    Program.run(command).expect(0);
    assertThat(out.resolve("bits.bin")).hasSameBinaryContentAs(shared.resolve("sent.bin"));
  }

  @Test
  void theSourceIsNeverAnOutput() throws Exception {
    long size = Files.size(signal);
    assertThat(
            Program.run("rx", signal, "-w", "sc-pm", "--symbols", signal, "--force")
                .expect(2)
                .errors())
        .contains("is the source");
    assertThat(signal).hasSize(size);
    Path pair = folder.resolve("pair.sigmf");
    assertThat(
            Program.run("rx", signal, "-w", "sc-pm", "--symbols", pair, "--record", pair)
                .expect(2)
                .errors())
        .contains("two outputs");
    Program.run(
            "rx",
            signal,
            "-w",
            "sc-pm",
            "--out",
            folder.resolve("out"),
            "--symbols",
            folder.resolve("x.wav"))
        .expect(2);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aWrongWaveformGivesExitThreeAndEmptyValidFiles() throws Exception {
    Result result =
        Program.run(
                "rx", signal, "-w", "ofdm-zp", "--rate", "1M", "--format", "cf32", "--out", folder)
            .expect(3);
    assertThat(result.errors()).contains("no ofdm-zp signal").hasLineCount(1);
    assertThat(assertWhole(folder)).isZero();
  }

  @Test
  void ctrlCWhileAPipeIsSilentEndsWithWholeFiles() throws Exception {
    try (Program rx =
        Program.start(
            "rx",
            "-",
            "--format",
            "cf32",
            "--rate",
            "1M",
            "-w",
            "sc-pm",
            "--out",
            folder,
            "--bits",
            folder.resolve("live.bin"))) {
      Files.copy(signal, rx.process().getOutputStream());
      rx.process().getOutputStream().flush();
      rx.await(
          "nearly all bits come at once",
          () -> Files.size(folder.resolve("live.bin")) > (BLOCKS - 2) * 62 / 8);
      rx.process().toHandle().destroy();
      rx.finish().expect(0);
    }
    assertThat(assertWhole(folder)).isEqualTo(BLOCKS);
  }

  @Test
  void aReaderThatHasHadEnoughEndsAnEndlessStreamQuietly() throws Exception {
    List<Process> pipeline =
        ProcessBuilder.startPipeline(
            List.of(
                Program.command("tx", "-", "-w", "sc-pm", "--forever", "--snr", 20),
                Program.command(
                    "rx",
                    "-",
                    "--format",
                    "cf32",
                    "--rate",
                    "1M",
                    "-w",
                    "sc-pm",
                    "--symbols",
                    "-",
                    "--out",
                    folder)));
    try {
      assertThat(pipeline.get(1).getInputStream().readNBytes(100_000)).hasSize(100_000);
      pipeline.get(1).getInputStream().close();
      assertThat(pipeline.get(1).waitFor(60, TimeUnit.SECONDS)).isTrue();
      assertThat(pipeline.get(1).exitValue()).isZero();
    } finally {
      pipeline.forEach(Process::destroyForcibly);
    }
    assertThat(assertWhole(folder)).isPositive();
  }

  @Test
  void aFullDiskGivesExitOneAndFilesThatAgree() throws Exception {
    ProcessBuilder limited =
        Program.command(
            "rx",
            signal,
            "--rate",
            "1M",
            "--format",
            "cf32",
            "-w",
            "sc-pm",
            "--out",
            folder,
            "--json");
    limited.command().addAll(0, List.of("bash", "-c", "ulimit -f 701; exec \"$@\"", "limited"));
    assertThat(Program.run(limited).expect(1).errors()).contains("cannot write").hasLineCount(1);
    assertThat(assertWhole(folder)).isEqualTo(701 * 1024 / (31 * 8));
    assertThat(summary(folder).get("status").asText()).isEqualTo("failed");
  }

  @Test
  void aFileArrivesWholeThroughRoughAirAndAHoleInItIsNamed() throws Exception {
    byte[] bytes = new byte[60_000];
    new Random(1).nextBytes(bytes);
    Path sent = Files.write(folder.resolve("a.jpg"), bytes);
    Path air = folder.resolve("air_2400k.cs16");
    Program.run(
            "tx",
            air,
            "-w",
            "sc-link",
            "--payload",
            sent,
            "--rate",
            "2.4M",
            "--echo",
            "3:0.6",
            "--clock-ppm",
            40,
            "--cfo",
            "15k",
            "--dc",
            "0.2",
            "--snr",
            12,
            "--lead",
            100_000,
            "--trail",
            100_000)
        .expect(0);
    Program.run("rx", air, "-w", "sc-link", "--rate", "2.4M", "--payload", folder.resolve("b.jpg"))
        .expect(0);
    assertThat(folder.resolve("b.jpg")).hasSameBinaryContentAs(sent);

    byte[] samples = Files.readAllBytes(air);
    Arrays.fill(samples, samples.length / 2, samples.length / 2 + 200_000, (byte) 0);
    Files.write(air, samples);
    Result holed =
        Program.run(
                "rx",
                air,
                "-w",
                "sc-link",
                "--rate",
                "2.4M",
                "--payload",
                folder.resolve("c.jpg"),
                "--json")
            .expect(1);
    JsonNode missing = holed.json().at("/payload/missing");
    assertThat(missing).hasSize(1);
    int first = missing.at("/0/0").asInt();
    int last = missing.at("/0/1").asInt();
    assertThat(last - first).isBetween(1500, 3500);
    assertThat(holed.errors()).contains(first + "-" + last);
    Arrays.fill(bytes, first, last + 1, (byte) 0);
    assertThat(folder.resolve("c.jpg")).hasBinaryContent(bytes);
  }

  @Test
  void clippingIsWarnedOf() throws Exception {
    Path loud = folder.resolve("loud.cs8");
    Program.run("tx", loud, "-w", "ofdm-cp", "--blocks", 300, "--snr", 25, "--amplitude", 0.7)
        .expect(0);
    assertThat(Program.run("rx", loud, "-w", "ofdm-cp", "--rate", "1M").expect(0).errors())
        .contains("clip", "lower the gain");
  }

  @Test
  void theDemoLocksAndCountsItsErrors() throws Exception {
    JsonNode summary = Program.run("demo", "--duration", 0.3, "--json").expect(0).json();
    assertThat(summary.get("blocks").asInt()).isGreaterThan(3000);
    assertThat(summary.get("missing_blocks").asInt()).isZero();
    assertThat(summary.get("bit_error_rate").asDouble()).isLessThan(0.005);
    assertThat(summary.get("cfo_hz").asDouble()).isCloseTo(12_300, within(100.0));
  }

  @Test
  void theExampleOfTheLibraryReceives() throws Exception {
    ProcessBuilder command = Program.command(signal, "sc-pm");
    command
        .command()
        .replaceAll(word -> word.endsWith(".cli.Main") ? example.Receive.class.getName() : word);
    assertThat(Program.run(command).expect(0).output())
        .startsWith("block at sample 777")
        .contains(BLOCKS + " blocks");
  }

  /** Checks that the files agree on the blocks, and returns how many those are. */
  private static long assertWhole(Path out) throws IOException {
    JsonNode summary = summary(out);
    long blocks = summary.get("blocks").asLong();
    long symbols = blocks * summary.get("symbols_per_block").asLong();
    assertThat(out.resolve("symbols.sigmf-data")).hasSize(8 * symbols);
    assertThat(out.resolve("bits.bin")).hasSize((2 * symbols + 7) / 8);
    assertThat(Files.readString(out.resolve("blocks.csv")))
        .endsWith("\n")
        .hasLineCount((int) blocks + 1);
    assertThat(
            new ObjectMapper()
                .readTree(out.resolve("symbols.sigmf-meta").toFile())
                .at("/global/core:datatype")
                .asText())
        .isEqualTo("cf32_le");
    return blocks;
  }

  private static JsonNode summary(Path out) throws IOException {
    return new ObjectMapper().readTree(out.resolve("summary.json").toFile());
  }
}
