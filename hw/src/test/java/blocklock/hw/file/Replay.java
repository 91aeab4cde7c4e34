package blocklock.hw.file;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** All that a recording gave, with samples in 16-bit steps and gaps by the sample that follows. */
record Replay(
    StreamInfo info,
    List<Integer> re,
    List<Integer> im,
    Map<Integer, Long> gaps,
    List<String> warnings,
    List<String> notes) {
  static Replay of(Path path) throws IOException {
    return of(path, RecordingOptions.DEFAULTS);
  }

  static Replay of(Path path, RecordingOptions options) throws IOException {
    List<String> warnings = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    try (SampleSource source =
        Recordings.open(path.toString(), options, warnings::add, notes::add)) {
      Replay replay =
          new Replay(
              source.info(),
              new ArrayList<>(),
              new ArrayList<>(),
              new TreeMap<>(),
              warnings,
              notes);
      float[] re = new float[7];
      float[] im = new float[7];
      for (int count = source.read(re, im, 7);
          count != SampleSource.END;
          count = source.read(re, im, 7)) {
        if (source.lostBeforeLastRead() != 0) {
          replay.gaps.put(replay.re.size(), source.lostBeforeLastRead());
        }
        for (int i = 0; i < count; i++) {
          replay.re.add(Math.round(re[i] * 32768));
          replay.im.add(Math.round(im[i] * 32768));
        }
      }
      source
          .info()
          .sampleCount()
          .ifPresent(promised -> assertThat(replay.re).hasSize((int) promised));
      return replay;
    }
  }

  static RecordingOptions options(double startSeconds, int channel, boolean checksum) {
    OptionalDouble none = OptionalDouble.empty();
    return new RecordingOptions(
        Optional.empty(), none, none, startSeconds, none, channel, checksum);
  }

  /** Samples n - jn as cs16. */
  static byte[] ramp(int from, int to) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * (to - from)).order(ByteOrder.LITTLE_ENDIAN);
    IntStream.range(from, to).forEach(n -> bytes.putShort((short) n).putShort((short) -n));
    return bytes.array();
  }

  static byte[] join(byte[]... parts) {
    ByteBuffer all =
        ByteBuffer.allocate(List.of(parts).stream().mapToInt(part -> part.length).sum());
    List.of(parts).forEach(all::put);
    return all.array();
  }

  Replay isRamp(int from, int to) {
    assertThat(re).isEqualTo(IntStream.range(from, to).boxed().toList());
    assertThat(im).isEqualTo(IntStream.range(from, to).mapToObj(n -> -n).toList());
    return this;
  }
}
