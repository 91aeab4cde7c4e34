package blocklock.hw.file;

import static blocklock.hw.SampleSource.UNKNOWN_LOSS;
import static org.assertj.core.api.Assertions.assertThat;

import blocklock.hw.SampleFormat;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SigmfWriterTest {
  private static final String AWKWARD = "a \"quote\", a \\ and\na } \u00e9";
  @TempDir Path folder;

  private static SigmfWriter create(Path path) throws IOException {
    RecordingHeader header =
        new RecordingHeader(
            OptionalDouble.of(2.048e6),
            OptionalDouble.of(915e6),
            Optional.of(Instant.EPOCH),
            "radio",
            AWKWARD);
    return SigmfWriter.create(path, SampleFormat.CS16, header, false);
  }

  private static void writeRamp(SigmfWriter writer, int count) throws IOException {
    for (int i = 0; i < count; i++) {
      float value = writer.sampleCount() / 32768f;
      writer.write(new float[] {value}, new float[] {-value}, 0, 1);
    }
  }

  @Test
  void aReplayReportsTheSameGaps() throws IOException {
    try (SigmfWriter writer = create(folder.resolve("a"))) {
      for (long lost : new long[] {3, 0, UNKNOWN_LOSS, 1L << 40}) {
        writer.gap(lost);
        writeRamp(writer, 10);
      }
      writer.gap(4);
      writer.gap(5);
      writeRamp(writer, 10);
      writer.gap(6);
    }
    Replay replay = Replay.of(folder.resolve("a")).isRamp(0, 50);
    assertThat(replay.gaps()).isEqualTo(Map.of(0, 3L, 20, UNKNOWN_LOSS, 30, 1L << 40, 40, 9L));
    assertThat(replay.warnings()).isEmpty();
    assertThat(replay.info().frequencyHz()).hasValue(915e6);
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("a.sigmf-meta", "a.sigmf-data");
  }

  @Test
  void itOpensWithoutHavingBeenClosed() throws IOException {
    try (SigmfWriter writer = create(folder.resolve("a.sigmf-meta"))) {
      assertThat(Replay.of(folder.resolve("a")).info().rateHz()).hasValue(2.048e6);
      writeRamp(writer, 10);
      writer.gap(7);
      writeRamp(writer, 10);
      writer.flush();
      assertThat(Replay.of(folder.resolve("a")).isRamp(0, 20).gaps()).isEqualTo(Map.of(10, 7L));
    }
  }

  @Test
  void annotationsComeOutSortedHoweverManyAndInWhateverOrder() throws IOException {
    Random random = new Random(1);
    try (SigmfWriter writer = create(folder.resolve("a"))) {
      for (int i = 0; i < 10_000; i++) {
        writer.annotate(random.nextInt(1000), 1, "lock", AWKWARD);
      }
    }
    JsonNode meta = new ObjectMapper().readTree(folder.resolve("a.sigmf-meta").toFile());
    assertThat(meta.at("/global/core:description").asText()).isEqualTo(AWKWARD);
    assertThat(meta.at("/annotations/9999/core:comment").asText()).isEqualTo(AWKWARD);
    assertThat(
            meta.get("annotations").findValues("core:sample_start").stream().map(JsonNode::asLong))
        .hasSize(10_000)
        .isSorted();
  }

  @Test
  void itCanEndOnAWholeBlock() throws IOException {
    try (SigmfWriter writer = create(folder.resolve("a"))) {
      writeRamp(writer, 25);
      writer.keepAtMost(20);
    }
    Replay.of(folder.resolve("a")).isRamp(0, 20);
  }

  @Test
  void aWriteThatFailsLeavesWholeSamplesAndTheirGaps() throws Exception {
    // A limit on file size fails a write part of the way through, as a full disk does.
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process child =
        new ProcessBuilder(
                "bash",
                "-c",
                "ulimit -f 100 && exec \"$@\"",
                "bash",
                java,
                "-XX:-UsePerfData",
                "-cp",
                System.getProperty("java.class.path"),
                Filler.class.getName(),
                folder.resolve("a").toString())
            .start();
    assertThat(child.errorReader().readLine()).contains("cannot write", "a.sigmf-data");
    assertThat(child.waitFor()).isEqualTo(1);
    Replay replay = Replay.of(folder.resolve("a")).isRamp(0, 25_600);
    assertThat(replay.gaps()).hasSize(25);
  }

  static final class Filler {
    private Filler() {}

    public static void main(String[] args) throws IOException {
      try (SigmfWriter writer = create(Path.of(args[0]))) {
        for (int i = 0; i < 100; i++) {
          writeRamp(writer, 1000);
          writer.gap(1);
        }
      }
    }
  }
}
