package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportTest {
  @TempDir Path folder;

  private static JsonNode saved(Path report) throws Exception {
    String after = Files.readString(report).split("id=\"saved\">", 2)[1];
    return new ObjectMapper().readTree(after.substring(0, after.indexOf("</script>")));
  }

  /** Where a curve is highest, from an x on. */
  private static int peak(JsonNode curve, double from) {
    int best = curve.get("x").size() - 1;
    for (int i = 0; i < curve.get("x").size(); i++) {
      if (curve.get("x").get(i).asDouble() >= from
          && curve.get("y").get(i).asDouble() > curve.get("y").get(best).asDouble()) {
        best = i;
      }
    }
    return best;
  }

  /** DAB's known reference block gives it a true impulse response too. */
  @ParameterizedTest
  @CsvSource({"sc-link, 8, 8, -6.0", "dab-1, 128, 62.5, -6.0"})
  void anEchoShowsAtItsDelayAndLevel(String waveform, int delay, double micros, double db)
      throws Exception {
    Path recording = folder.resolve("echo.sigmf-meta");
    Path report = folder.resolve("echo.html");
    String taps = "--taps=1" + ",0".repeat(delay - 1) + ",0.5";
    Program.run("tx", recording, "--waveform", waveform, "--blocks=160", "--snr=30", taps)
        .expect(0);
    Program.run("rx", recording, "--waveform", waveform, "--report", report).expect(0);

    assertThat(saved(report).at("/channel/autocorrelation").asBoolean()).isFalse();
    JsonNode impulse = saved(report).at("/channel/impulse");
    double first = impulse.get("x").get(peak(impulse, Double.NEGATIVE_INFINITY)).asDouble();
    int echo = peak(impulse, first + micros / 2);
    assertThat(impulse.get("x").get(echo).asDouble() - first).isCloseTo(micros, within(0.6));
    assertThat(impulse.get("y").get(echo).asDouble()).isCloseTo(db, within(1.0));
  }

  @Test
  void aReportReplacesNoFileUnlessForcedAndNeverTheSource() throws Exception {
    Path source = Files.write(folder.resolve("empty.cf32"), new byte[800]);
    Path report = Files.writeString(folder.resolve("old.html"), "old");
    String waveform = "--waveform=sc-pm";
    assertThat(Program.run("rx", source, waveform, "--report", report).expect(2).errors())
        .contains("--force");
    assertThat(report).hasContent("old");
    Program.run("rx", source, waveform, "--report", source, "--force").expect(2);
    assertThat(source).hasSize(800);
    Program.run("rx", source, waveform, "--report", report, "--force").expect(3);
    assertThat(saved(report).at("/status/state").asText()).isEqualTo("ended");
  }

  @Test
  void aProfilesReportShowsTheMeasuredRun() throws Exception {
    Path report = folder.resolve("profile.html");
    ProcessBuilder command = LiveSignal.command("profile", "--duration=1", "--report", report);
    Program.run(command).expect(0);
    assertThat(saved(report).at("/status/seconds").asDouble()).isCloseTo(1, within(0.01));
    assertThat(saved(report).at("/status/blocks").asInt()).isGreaterThan(1000);
    assertThat(Program.run(command).expect(2).errors()).contains("--force");
  }

  @Test
  void withoutTheFlagsNothingOfThePageIsLoaded() throws Exception {
    Path log = folder.resolve("classes.log");
    ProcessBuilder command = LiveSignal.command("demo", "--duration=0.5");
    command.command().add(1, "-Xlog:class+load:file=" + log);
    Program.run(command).expect(0);
    assertThat(Files.readAllLines(log))
        .anyMatch(line -> line.contains("blocklock.receiver.pipeline.Receiver "))
        .noneMatch(line -> line.matches(".*(receiver\\.page\\.|io\\.prometheus|httpserver).*"));
  }
}
