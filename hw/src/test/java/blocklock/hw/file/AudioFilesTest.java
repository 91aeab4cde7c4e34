package blocklock.hw.file;

import static blocklock.hw.file.AudioFiles.STEREO_16;
import static blocklock.hw.file.AudioFiles.chunk;
import static blocklock.hw.file.AudioFiles.format;
import static blocklock.hw.file.AudioFiles.header;
import static blocklock.hw.file.AudioFiles.little;
import static blocklock.hw.file.AudioFiles.wav;
import static blocklock.hw.file.Replay.join;
import static blocklock.hw.file.Replay.ramp;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleFormat;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AudioFilesTest {
  @TempDir Path folder;

  private Path file(byte[]... parts) throws IOException {
    return Files.write(folder.resolve("HDSDR_20260101_120000Z_7100kHz_RF.wav"), join(parts));
  }

  @Test
  void manyDataChunksAreOneStreamAndOtherChunksAreSkipped() throws IOException {
    Path path =
        file(
            wav(
                "RIFF",
                chunk("JUNK", new byte[27]),
                STEREO_16,
                chunk("data", ramp(0, 10)),
                chunk("kiwi", new byte[10]),
                chunk("data", ramp(10, 30)),
                chunk("note", new byte[33])));
    Replay replay = Replay.of(path).isRamp(0, 30);
    assertThat(replay.warnings()).isEmpty();
    assertThat(replay.info().rateHz()).hasValue(1000);
    assertThat(replay.info().frequencyHz()).hasValue(7.1e6);
    assertThat(Replay.of(path, Replay.options(0.015, 0, false)).isRamp(15, 30).info().firstSample())
        .isEqualTo(15);
  }

  @Test
  void anOddChunkMayLackItsPadding() throws IOException {
    Replay.of(
            file(wav("RIFF", STEREO_16, header("JUNK", 3), new byte[3], chunk("data", ramp(0, 9)))))
        .isRamp(0, 9);
  }

  @Test
  void theHeadersFrequencyBeatsTheNames() throws IOException {
    byte[] xml =
        "<?xml version=\"1.0\"?><Definition RadioCenterFreq=\"3000000000\"/>".getBytes(UTF_16LE);
    for (byte[] auxi : new byte[][] {little(164).putInt(32, (int) 3_000_000_000L).array(), xml}) {
      Path path = file(wav("RIFF", STEREO_16, chunk("auxi", auxi), chunk("data", ramp(0, 3))));
      assertThat(Replay.of(path).info().frequencyHz()).hasValue(3e9);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 40, 4000})
  void aWrongSizeGivesAllThereIsAndOneWarning(int size) throws IOException {
    Path path = file(wav("RIFF", STEREO_16, header("data", size)), ramp(0, 100), new byte[3]);
    assertThat(Replay.of(path).isRamp(0, 100).warnings()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"RIFF", "RF64"})
  void fiveGigabytesAreReadToTheEndButNotIntoTheNextChunk(String magic) throws IOException {
    long size = 5_000_000_000L;
    byte[] start =
        magic.equals("RF64")
            ? wav(
                magic,
                chunk("ds64", little(28).putLong(8, size).array()),
                STEREO_16,
                header("data", -1))
            : wav(magic, STEREO_16, header("data", size));
    Path path = file(start);
    try (RandomAccessFile sparse = new RandomAccessFile(path.toFile(), "rw")) {
      sparse.seek(start.length + size - 4000);
      sparse.write(join(ramp(0, 1000), chunk("LIST", new byte[40])));
    }
    Replay replay = Replay.of(path, Replay.options(size / 4000.0 - 1, 0, false)).isRamp(0, 1000);
    assertThat(replay.info().firstSample()).isEqualTo(size / 4 - 1000);
  }

  @Test
  void monoIsRealAndFourChannelsAreTwoPairs() throws IOException {
    Replay mono =
        Replay.of(
            file(
                wav(
                    "RIFF",
                    format(1, 1, 24),
                    chunk("data", new byte[] {0, 1, 0, 0, -2, -1, 0, 3, 0}))));
    assertThat(mono.re()).containsExactly(1, -2, 3);
    assertThat(mono.info().real()).isTrue();
    Path pairs = file(wav("RIFF", format(1, 4, 16), chunk("data", ramp(0, 6))));
    assertThat(Replay.of(pairs, Replay.options(0, 1, false)).im()).containsExactly(-1, -3, -5);
    assertThatThrownBy(() -> Replay.of(pairs, Replay.options(0, 2, false)))
        .hasMessageContaining("0 to 1");
  }

  @Test
  void theFormatFlagBeatsTheHeaderAndSaysSo() throws IOException {
    Path path = file(wav("RIFF", format(1, 2, 8), chunk("data", ramp(0, 9))));
    Replay replay =
        Replay.of(path, RecordingOptions.DEFAULTS.withFormat(SampleFormat.CS16)).isRamp(0, 9);
    assertThat(replay.notes()).anyMatch(note -> note.contains("overrule its header's format cu8"));
  }

  @Test
  void compressedAudioIsRefused() {
    assertThatThrownBy(
            () -> Replay.of(file(wav("RIFF", format(85, 2, 16), chunk("data", ramp(0, 9))))))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("PCM");
  }

  @Test
  void sunAudioIsBigEndianAndMayClaimTooMuch() throws IOException {
    short[] numbers = {1, -1, 2, -2};
    assertThat(Replay.of(file(AudioFiles.sun(-1, numbers))).isRamp(1, 3).warnings()).isEmpty();
    assertThat(Replay.of(file(AudioFiles.sun(800, numbers))).isRamp(1, 3).warnings()).hasSize(1);
  }
}
