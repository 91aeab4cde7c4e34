package blocklock.hw.file;

import static blocklock.hw.SampleSource.UNKNOWN_LOSS;
import static blocklock.hw.file.Replay.join;
import static blocklock.hw.file.Replay.ramp;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import blocklock.hw.BadInputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SigmfReadingTest {
  @TempDir Path folder;

  /** In the arguments ' stands for ", and # for the core prefix. */
  static String meta(String global, String captures) {
    return "{'global': {'#datatype': 'CI16_LE', '#sample_rate': 1000%s},\r\n'captures': [%s]}"
        .formatted(global, captures)
        .replace('\'', '"')
        .replace("#", "core:");
  }

  static byte[] archive(String base, String meta, byte[] data) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (TarArchiveOutputStream tar = new TarArchiveOutputStream(bytes)) {
      tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
      for (byte[] body : new byte[][] {meta.getBytes(UTF_8), data}) {
        TarArchiveEntry entry =
            new TarArchiveEntry(base + (body == data ? ".sigmf-data" : ".sigmf-meta"));
        entry.setSize(body.length);
        entry.setModTime(0);
        tar.putArchiveEntry(entry);
        tar.write(body);
        tar.closeArchiveEntry();
      }
    }
    return bytes.toByteArray();
  }

  private Path recording(String global, String captures, byte[] data) throws IOException {
    Files.write(folder.resolve("a.sigmf-data"), data);
    return Files.writeString(folder.resolve("a.sigmf-meta"), meta(global, captures));
  }

  private static void assertRefused(Path path, String mention) {
    assertThatThrownBy(() -> Replay.of(path))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(mention);
  }

  @ParameterizedTest
  @ValueSource(strings = {"a", "a.sigmf-meta", "a.sigmf-data"})
  void anyOfItsNamesOpensARecording(String name) throws IOException {
    recording("", "", ramp(0, 20));
    assertThat(Replay.of(folder.resolve(name)).isRamp(0, 20).info().rateHz()).hasValue(1000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "ISO-8859-1"})
  void theEncodingDoesNotMatter(String encoding) throws IOException {
    Path path = recording("", "", ramp(0, 20));
    for (String mark : new String[] {"", encoding.startsWith("UTF") ? "\ufeff" : " "}) {
      Files.writeString(
          path, mark + meta(", '#author': 'Zo\u00eb'", ""), Charset.forName(encoding));
      Replay.of(path).isRamp(0, 20);
    }
  }

  @Test
  void headerAndTrailingBytesAreSkippedAndTheOffsetIsAnIndex() throws IOException {
    Files.write(
        folder.resolve("b.dat"),
        join(new byte[3], ramp(0, 10), new byte[5], ramp(10, 20), new byte[9]));
    Path path =
        recording(
            ", '#dataset': 'b.dat', '#trailing_bytes': 9, '#offset': 500",
            "{'#sample_start': 500, '#header_bytes': 3}, {'#sample_start': 510, '#header_bytes': 5}",
            new byte[0]);
    Replay replay = Replay.of(path).isRamp(0, 20);
    assertThat(replay.warnings()).isEmpty();
    assertThat(replay.gaps()).isEmpty();
  }

  @Test
  void jumpsInIndexTimeOrFrequencyAreGaps() throws IOException {
    Path path =
        recording(
            "",
            """
        {'#sample_start': 0, '#global_index': 70}, {'#sample_start': 5, '#global_index': 175},
        {'#sample_start': 10, '#datetime': '2026-01-01T00:00:00Z'},
        {'#sample_start': 15, '#datetime': '2026-01-01T00:01:00Z', '#frequency': 1e6},
        {'#sample_start': 20, '#frequency': 2e6}, {'#sample_start': 25, '#global_index': 195}
        """,
            ramp(0, 30));
    assertThat(Replay.of(path).isRamp(0, 30).gaps())
        .isEqualTo(Map.of(5, 100L, 15, UNKNOWN_LOSS, 20, UNKNOWN_LOSS));
    assertThat(Replay.of(path, Replay.options(0.017, 0, false)).isRamp(17, 30).gaps())
        .isEqualTo(Map.of(3, UNKNOWN_LOSS));
  }

  @Test
  void channelsInterleaveBySample() throws IOException {
    Path path = recording(", '#num_channels': 3", "", ramp(0, 9));
    assertThat(Replay.of(path, Replay.options(0, 2, false)).re()).containsExactly(2, 5, 8);
  }

  @Test
  void capturesPastTheEndGiveOneWarning() throws IOException {
    Path path =
        recording(
            "", "{'#sample_start': 0}, {'#sample_start': 50}, {'#sample_start': 60}", ramp(0, 20));
    assertThat(Replay.of(path).isRamp(0, 20).warnings()).hasSize(1);
  }

  @Test
  void theChecksumIsVerifiedOnlyOnRequest() throws Exception {
    String sum = HexFormat.of().formatHex(MessageDigest.getInstance("SHA-512").digest(ramp(0, 20)));
    Replay.of(recording(", '#sha512': '" + sum + "'", "", ramp(0, 20)), Replay.options(0, 0, true))
        .isRamp(0, 20);
    Path changed = recording(", '#sha512': '" + sum + "'", "", ramp(1, 21));
    Replay.of(changed).isRamp(1, 21);
    assertThatThrownBy(() -> Replay.of(changed, Replay.options(0, 0, true)))
        .hasMessageContaining("checksum");
  }

  @Test
  void anArchiveIsReadInPlaceEvenIfCutShort() throws IOException {
    byte[] whole = archive("long".repeat(40) + "/run", meta("", ""), ramp(0, 1024));
    assertThat(Replay.of(Files.write(folder.resolve("a.sigmf"), whole)).isRamp(0, 1024).warnings())
        .isEmpty();
    byte[] cut = Arrays.copyOf(whole, whole.length - 1024 - 2048 + 1);
    assertThat(Replay.of(Files.write(folder.resolve("a.sigmf"), cut)).isRamp(0, 512).warnings())
        .hasSize(1);
  }

  @Test
  void noNameLeadsOutOfItsFolder() throws IOException {
    Path outside = Files.write(folder.resolve("outside"), ramp(0, 9));
    Path inner = Files.createDirectory(folder.resolve("inner"));
    Files.createSymbolicLink(inner.resolve("link"), outside);
    for (String dataset : new String[] {"../outside", outside.toString(), "..", "link"}) {
      assertRefused(
          Files.writeString(
              inner.resolve("a.sigmf-meta"), meta(", '#dataset': '" + dataset + "'", "")),
          "core:dataset");
    }
    assertRefused(
        Files.write(inner.resolve("a.sigmf"), archive("../run", meta("", ""), ramp(0, 9))),
        "outside");
  }

  @Test
  void absurdMetadataIsRefused() throws IOException {
    assertRefused(
        recording(", 'x': " + "[".repeat(100) + "]".repeat(100), "", ramp(0, 9)), "nested");
    assertRefused(recording(", '#num_channels': 2000000000", "", ramp(0, 9)), "core:num_channels");
    assertRefused(recording("", "{'#header_bytes': -1}", ramp(0, 9)), "core:header_bytes");
    Path path = recording("", "", ramp(0, 9));
    try (RandomAccessFile sparse = new RandomAccessFile(path.toFile(), "rw")) {
      sparse.setLength(1L << 33);
    }
    assertRefused(path, "64 MiB");
  }
}
