package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExperimentTest {
  @Test
  void withNoNameTheExperimentsAreListed() throws Exception {
    assertThat(Program.run("experiment").expect(0).output())
        .contains("zp-sync", "cp-sync", "few-blocks", "correlator", "periodic-modulation", "ddst");
  }

  @Test
  void badInputNamesTheCure() throws Exception {
    assertThat(Program.run("experiment", "zp").expect(2).errors()).contains("zp-sync");
    assertThat(Program.run("experiment", "ddst", "--trials", 0).expect(2).errors())
        .contains("--trials must be from 1");
  }

  @Test
  void theFilesHoldWhatWasPrintedAndAreNotOverwritten(@TempDir Path folder) throws Exception {
    Object[] words = {
      "experiment", "zp-sync", "--trials=3", "--snr=0,30", "--json", "--out", folder
    };
    Program.Result result = Program.run(words).expect(0);
    JsonNode rows = result.json().get("rows");
    assertThat(rows)
        .anyMatch(
            row ->
                row.get("scenario").asText().equals("rayleigh-4")
                    && row.get("method").asText().equals("rank-zp Q=2")
                    && row.get("snr_db").asDouble() == 30
                    && row.get("value").isNumber());
    assertThat(folder.resolve("zp-sync.json")).hasContent(result.output());
    assertThat(Files.readAllLines(folder.resolve("zp-sync.csv")))
        .hasSize(rows.size() + 1)
        .startsWith("scenario,method,snr_db,value,ci_low,ci_high,metric,trials");
    assertThat(ImageIO.read(folder.resolve("zp-sync.png").toFile()).getWidth()).isGreaterThan(400);
    assertThat(Program.run(words).expect(2).errors()).contains("--force");
  }
}
