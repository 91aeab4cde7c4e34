package blocklock.hw.file;

import static blocklock.hw.file.AudioFiles.chunk;
import static blocklock.hw.file.Replay.ramp;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import blocklock.hw.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** Whatever happens to a file, it gives samples or one plain line of refusal. */
class DamagedFilesTest {
  enum Kind {
    WAV,
    RF64,
    SUN,
    META,
    ARCHIVE
  }

  private static byte[] intact(Kind kind) throws IOException {
    String meta =
        SigmfReadingTest.meta(
            ", '#num_channels': 1, '#trailing_bytes': 0",
            "{'#sample_start': 0}, {'#sample_start': 10, '#global_index': 30, '#header_bytes': 0}");
    return switch (kind) {
      case WAV ->
          AudioFiles.wav(
              "RIFF",
              AudioFiles.STEREO_16,
              chunk("auxi", new byte[41]),
              chunk("data", ramp(0, 9)),
              chunk("kiwi", new byte[10]),
              chunk("data", ramp(9, 20)));
      case RF64 ->
          AudioFiles.wav(
              "RF64",
              chunk("ds64", AudioFiles.little(28).putLong(8, 80).array()),
              AudioFiles.STEREO_16,
              AudioFiles.header("data", -1),
              ramp(0, 20));
      case SUN -> AudioFiles.sun(12, new short[] {0, 0, 1, -1, 2, -2});
      case META -> meta.getBytes(UTF_8);
      case ARCHIVE -> SigmfReadingTest.archive("a/a", meta, ramp(0, 20));
    };
  }

  @Property(seed = "1", tries = 500)
  void aTruncatedFileGivesOnlyTrueSamples(
      @ForAll Kind kind, @ForAll @IntRange(max = 1 << 20) int cut) throws IOException {
    byte[] bytes = intact(kind);
    replay(kind, Arrays.copyOf(bytes, cut % bytes.length))
        .ifPresent(
            replay ->
                assertThat(replay.isRamp(0, replay.re().size()).warnings()).hasSizeLessThan(2));
  }

  @Property(seed = "2", tries = 2000)
  void aCorruptFileGivesNoMoreThanItHolds(@ForAll Kind kind, @ForAll long seed) throws IOException {
    byte[] bytes = intact(kind);
    Random random = new Random(seed);
    byte[] telling = {0, -1, 127, '-', '9', 'e', '"', '[', '{', '/'};
    for (int changes = random.nextInt(1, 5); changes > 0; changes--) {
      bytes[random.nextInt(Math.min(bytes.length, 1200))] =
          random.nextBoolean() ? telling[random.nextInt(telling.length)] : (byte) random.nextInt();
    }
    replay(kind, bytes).ifPresent(replay -> assertThat(replay.re()).hasSizeLessThan(bytes.length));
  }

  private static Optional<Replay> replay(Kind kind, byte[] bytes) throws IOException {
    Path folder = Files.createTempDirectory("damaged");
    Path data = Files.write(folder.resolve("a.sigmf-data"), ramp(0, 20));
    Path path =
        Files.write(
            folder.resolve(
                kind == Kind.META ? "a.sigmf-meta" : kind == Kind.ARCHIVE ? "a.sigmf" : "a.wav"),
            bytes);
    try {
      return Optional.of(Replay.of(path));
    } catch (BadInputException refusal) {
      assertThat(refusal.getMessage()).startsWith(path.toString()).doesNotContain("Exception");
      return Optional.empty();
    } finally {
      for (Path made : new Path[] {path, data, folder}) {
        Files.delete(made);
      }
    }
  }
}
