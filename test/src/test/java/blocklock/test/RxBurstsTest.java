package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.test.Program.Result;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RxBurstsTest {
  @TempDir Path folder;

  @Test
  void eachBurstIsAnnotatedAndAnotherWaveformsIsReported() throws Exception {
    Path signal = send("sc-zp", 6, "3:900");
    Files.write(signal, Files.readAllBytes(send("ofdm-cp", 2, "2:900")), StandardOpenOption.APPEND);
    Path out = folder.resolve("out");
    Result result =
        Program.run("rx", signal, "-w", "sc-zp", "--rate", "1M", "--out", out, "--json").expect(0);
    assertThat(result.json().get("blocks").asInt()).isEqualTo(6);
    assertThat(result.json().get("missed_bursts").asInt()).isOne();
    assertThat(result.errors()).contains("1 burst was seen and not decoded");

    List<JsonNode> bursts = annotations(out, "burst");
    assertThat(bursts).hasSize(2);
    for (int i = 0; i < bursts.size(); i++) {
      JsonNode burst = bursts.get(i);
      assertThat(burst.get("core:sample_start").asInt()).isEqualTo(45 * i);
      assertThat(burst.get("core:sample_count").asInt()).isEqualTo(45);
      assertThat(burst.get("blocklock:source_start").asInt()).isEqualTo(2000 + 960 * i);
      assertThat(burst.get("blocklock:cfo_hz").asDouble()).isCloseTo(5000, within(300.0));
      assertThat(burst.get("blocklock:mer_db").asDouble()).isBetween(22.0, 29.0);
    }
    assertThat(annotations(out, "missed"))
        .singleElement()
        .satisfies(
            missed ->
                assertThat(missed.get("blocklock:source_count").asInt()).isCloseTo(160, within(8)));
  }

  private Path send(String waveform, int blocks, String bursts) throws Exception {
    Path path = folder.resolve(waveform + ".cf32");
    Program.run(
            "tx",
            path,
            "-w",
            waveform,
            "--blocks",
            blocks,
            "--bursts",
            bursts,
            "--snr",
            25,
            "--cfo",
            5000,
            "--lead",
            2000,
            "--trail",
            2000)
        .expect(0);
    return path;
  }

  private static List<JsonNode> annotations(Path out, String label) throws Exception {
    List<JsonNode> found = new ArrayList<>();
    new ObjectMapper()
        .readTree(out.resolve("symbols.sigmf-meta").toFile())
        .get("annotations")
        .forEach(found::add);
    return found.stream().filter(node -> node.get("core:label").asText().equals(label)).toList();
  }
}
