package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.imageio.ImageIO;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramLogReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProfileTest {
  @TempDir Path folder;

  @Test
  void aShortRecordingIsRepeatedAndReportedInEveryForm() throws Exception {
    Path recording = folder.resolve("short.sigmf-data");
    Path out = folder.resolve("out");
    String rate = "rate=100k";
    Program.run("tx", recording, "-w", "ofdm-cp", "--set", rate, "--blocks", 250).expect(0);
    Program.Result result =
        Program.run("profile", recording, "-w", "ofdm-cp", "--set", rate, "--json", "--out", out)
            .expect(0);

    JsonNode json = result.json();
    assertThat(json.get("plays").asInt()).isEqualTo(10);
    assertThat(json.get("dropped_samples")).isEqualTo(json.get("ring_dropped_samples"));
    assertThat(json.get("latency_us").fieldNames())
        .toIterable()
        .containsExactly("end_to_end", "source", "front_end", "demodulator", "output");
    for (JsonNode stage : json.get("latency_us")) {
      assertThat(List.of("p50", "p99", "p999", "max").stream().map(p -> stage.get(p).asDouble()))
          .isSorted();
      assertThat(stage.get("p50").isNumber()).isTrue();
      assertThat(stage.get("max").asDouble()).isPositive();
    }
    assertThat(json.at("/latency_us/front_end/interference/max").asDouble()).isPositive();
    assertThat(json.at("/latency_us/demodulator").fieldNames())
        .toIterable()
        .contains("sync", "transform", "channel", "equalizer", "decoder");
    assertThat(json.at("/latency_us/demodulator/decoder/max").isNull()).isTrue();
    assertThat(out.resolve("profile.json")).hasContent(result.output());
    assertThat(ImageIO.read(out.resolve("latency.png").toFile()).getWidth()).isPositive();
    long steadyBlocks =
        json.get("phase").asText().equals("steady") ? json.get("blocks").asLong() : 0;
    assertThat(loggedBlocks(out.resolve("latency.hlog")))
        .isEqualTo(steadyBlocks + json.at("/start_up/blocks").asLong());
  }

  @Test
  void aSignalToStopStillLeavesEveryFile() throws Exception {
    Path log = folder.resolve("latency.hlog");
    try (Program program =
        Program.start(
            "profile",
            "-w",
            "ofdm-cp",
            "--rate",
            "20k",
            "--set",
            "rate=20k",
            "--duration",
            60,
            "--out",
            folder)) {
      program.await("some intervals are logged", () -> Files.exists(log) && Files.size(log) > 0);
      program.process().destroy();

      assertThat(program.finish().expect(0).output()).contains("end to end");
    }
    assertThat(loggedBlocks(log)).isPositive();
    assertThat(folder.resolve("profile.json")).content().contains("latency_us");
    assertThat(ImageIO.read(folder.resolve("latency.png").toFile()).getWidth()).isPositive();
  }

  @Test
  void silenceIsNoSignal() throws Exception {
    Path silence = Files.write(folder.resolve("silence.cf32"), new byte[80_000]);
    Program.Result result =
        Program.run(
                "profile", silence, "-w", "ofdm-cp", "--rate", "1M", "--duration", 0.1, "--json")
            .expect(3);

    assertThat(result.json().get("status").asText()).isEqualTo("no-signal");
    assertThat(result.json().at("/latency_us/end_to_end/p50").isNull()).isTrue();
    assertThat(result.errors()).contains("no ofdm-cp signal found");
  }

  @Test
  void filesThatExistAreKept() throws Exception {
    Path kept = Files.writeString(folder.resolve("latency.hlog"), "mine");

    assertThat(Program.run("profile", "-w", "sc-cp", "--out", folder).expect(2).errors())
        .contains("--force");
    assertThat(kept).hasContent("mine");
  }

  @Test
  void aSourcesFlagIsRefusedWithNoSource() throws Exception {
    assertThat(Program.run("profile", "-w", "sc-cp", "--format", "cu8").expect(2).errors())
        .contains("--format needs a SOURCE");
  }

  private static long loggedBlocks(Path log) throws Exception {
    long blocks = 0;
    try (HistogramLogReader reader = new HistogramLogReader(log.toFile())) {
      while (reader.nextIntervalHistogram() instanceof Histogram interval) {
        blocks += interval.getTag().equals("end_to_end") ? interval.getTotalCount() : 0;
      }
    }
    return blocks;
  }
}
