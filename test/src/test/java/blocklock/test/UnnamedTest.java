package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.config.WaveformFiles;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.SampleFormat;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** rx with no --waveform. */
class UnnamedTest {
  @TempDir Path folder;

  @Test
  void ourOwnRecordingsSayWhatTheyCarryAfterTheWaveformFileHasGone() throws Exception {
    Path waveform =
        Files.writeString(
            folder.resolve("mine.toml"),
            "block_size = 20\nguard_length = 5\npilots = [[0, 3, 1.0, 0.0]]\n# \"é\"\n");
    Path sent = folder.resolve("sent.sigmf-meta");
    Path again = folder.resolve("again.sigmf-meta");
    Program.run(
            "tx", sent, "-w", waveform, "--set", "constellation=bpsk", "--blocks", 300, "--snr", 25)
        .expect(0);
    Files.delete(waveform);
    for (Program.Result result :
        List.of(
            Program.run("rx", sent, "--record", again, "--json"),
            Program.run("rx", again, "--json"))) {
      assertThat(result.expect(0).errors())
          .contains("mine.toml --set constellation=bpsk", "metadata")
          .hasLineCount(1);
      assertThat(result.json().get("blocks").asInt()).isEqualTo(300);
      assertThat(result.json().get("bits_per_symbol").asInt()).isEqualTo(1);
    }
  }

  @Test
  void aPipeIsReceivedFromItsStart() throws Exception {
    Path recorded = Path.of("src/test/resources/released/0.1.0/recordings/recorded.sigmf-data");
    ProcessBuilder command =
        Program.command("rx", "-", "--format", "cf32", "--rate", "1M", "--json");
    try (Program rx = Program.start(command)) {
      Files.copy(recorded, rx.process().getOutputStream());
      rx.process().getOutputStream().close();
      Program.Result result = rx.finish().expect(0);
      assertThat(result.errors()).contains("Chose --waveform ofdm-cp", "blocks of 64 samples");
      assertThat(result.json().get("blocks").asInt()).isEqualTo(128);
    }
  }

  @Test
  void aRadioIsReceivedAndRecordedFromItsFirstSample() throws Exception {
    Waveform waveform = WaveformFiles.builtIn("sc-pm").waveform();
    Impairments link = Impairments.builder().snrDb(25).amplitude(0.1).build();
    byte[] bytes =
        Capture.bytes(new Transmission(waveform, link, 1e6, 3000, 1).readAll(), SampleFormat.CU8);
    Path recorded = folder.resolve("air.sigmf-data");
    try (MockRtlTcp radio =
        new MockRtlTcp(
            client -> {
              client.write(MockRtlTcp.GREETING);
              client.write(bytes);
              Thread.sleep(1000);
              client.write(bytes);
            })) {
      JsonNode summary =
          Program.run(
                  "rx",
                  radio.address(),
                  "--rate=1M",
                  "--freq=433M",
                  "--duration=0.1",
                  "--record",
                  recorded,
                  "--json")
              .expect(0)
              .json();
      assertThat(summary.get("waveform").asText()).isEqualTo("sc-pm");
      assertThat(summary.get("blocks").asInt()).isBetween(2499, 2500);
      assertThat(summary.get("dropped_samples").asInt()).isZero();
    }
    assertThat(recorded).hasSize(8 * 100_000);
  }

  @Test
  void noiseGivesExitThreeAndValidEmptyFiles() throws Exception {
    byte[] noise = new byte[100_000];
    Random random = new Random(1);
    for (int i = 0; i < noise.length; i++) {
      noise[i] = (byte) (20 * random.nextGaussian());
    }
    Path file = Files.write(folder.resolve("noise"), noise);
    Program.Result result =
        Program.run("rx", file, "--format", "cs8", "--rate", "2.048M", "--out", folder, "--json")
            .expect(3);
    assertThat(result.errors()).contains("no known signal").hasLineCount(1);
    assertThat(result.json().get("status").asText()).isEqualTo("no-signal");
    assertThat(folder.resolve("symbols.sigmf-data")).isEmptyFile();
  }
}
