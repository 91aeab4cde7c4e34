package blocklock.hw.file;

import static blocklock.hw.file.Replay.join;
import static blocklock.hw.file.Replay.ramp;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleFormat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Headers written by hand. The whole-program tests have NumPy itself write every layout. */
class NpyTest {
  @TempDir Path folder;

  static byte[] header(String type, String order, String shape) {
    byte[] text =
        "{'descr': %s, 'fortran_order': %s, 'shape': %s, }   \n"
            .formatted(type, order, shape)
            .getBytes(ISO_8859_1);
    ByteBuffer length = ByteBuffer.allocate(2).order(ByteOrder.LITTLE_ENDIAN);
    byte[] magic = "\u0093NUMPY\1\0".getBytes(ISO_8859_1);
    return join(magic, length.putShort((short) text.length).array(), text);
  }

  private Path write(byte[]... parts) throws IOException {
    return Files.write(folder.resolve("a_433.92M_250k.npy"), join(parts));
  }

  @Test
  void theNameGivesRateAndFrequencyAndPython2sLongIntegersAreRead() throws IOException {
    Replay replay = Replay.of(write(header("'<i2'", "False", "(50L, 2L)"), ramp(0, 50)));
    assertThat(replay.isRamp(0, 50).info().rateHz()).hasValue(250e3);
    assertThat(replay.info().frequencyHz()).hasValue(433.92e6);
  }

  @Test
  void aFlatRealArraySaysHowToReadItAsPairs() throws IOException {
    Path file = write(header("'<i2'", "False", "(100,)"), ramp(0, 50));
    Replay real = Replay.of(file);
    assertThat(real.info().real()).isTrue();
    assertThat(real.notes()).anyMatch(note -> note.endsWith("give --format cs16"));
    Replay.of(file, RecordingOptions.DEFAULTS.withFormat(SampleFormat.CS16)).isRamp(0, 50);
  }

  @Test
  void aRowOfIAndARowOfQAreJoinedAlsoAfterASeek() throws IOException {
    ByteBuffer rows = ByteBuffer.allocate(4 * 5000).order(ByteOrder.LITTLE_ENDIAN);
    for (int n = 0; n < 5000; n++) {
      rows.putShort(2 * n, (short) n).putShort(2 * (5000 + n), (short) -n);
    }
    Path file = write(header("'<i2'", "False", "(2, 5000)"), rows.array());
    Replay.of(file).isRamp(0, 5000);
    Replay.of(file, Replay.options(0.01, 0, false)).isRamp(2500, 5000);
  }

  @ParameterizedTest
  @CsvSource({"60, 50, truncated", "40, 40, first array"})
  void anArrayThatIsNotTheFilesLengthDrawsAWarning(int claimed, int read, String warning)
      throws IOException {
    Replay replay = Replay.of(write(header("'<i2'", "False", "(" + claimed + ", 2)"), ramp(0, 50)));
    assertThat(replay.isRamp(0, read).warnings()).singleElement().asString().contains(warning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      value = {
        "'|O'; (3,); astype",
        "'<i8'; (3,); astype",
        "[('a', '<i2'), ('b', '<f4')]; (3,); astype",
        "'<c8'; (100, 1024); ravel",
        "'<f4'; (10, 2, 128); ravel",
        "'<c8'; (99999999999999999999999,); ravel",
        "'<c8'; (-1,); damaged",
        "'<c8'; (2, 100); truncated"
      })
  void whatCannotBeSamplesIsRefusedWithTheCure(String type, String shape, String word) {
    assertThatThrownBy(() -> Replay.of(write(header(type, "False", shape), ramp(0, 50))))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(word);
  }
}
