package blocklock.hw.file;

import static blocklock.hw.file.Replay.join;
import static blocklock.hw.file.Replay.ramp;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSource;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Qt-DAB's and SDRangel's recordings, and files that are only named. */
class OtherProgramsFilesTest {
  private static final String INT16 = "Container='int16' Bits='16' Ordering='LSB'";

  @TempDir Path folder;

  private Replay replay(String name, byte[]... parts) throws IOException {
    return Replay.of(Files.write(folder.resolve(name), join(parts)));
  }

  /** As Qt-DAB does, this declares UTF-8 and holds Latin-1. */
  static byte[] uff(int room, String channels, String order, String blocks) {
    String xml =
        """
        <?xml version="1.0" encoding="utf-8"?>
        <SDR>
         <Device Name="rtlsdr" Model="cl\u00e9"/>
         <Sample>
          <Samplerate Unit="KHz" Value="2048"/>
          <Channels %s>%s</Channels>
         </Sample>
         <Datablocks>%s</Datablocks>
        </SDR>
        """
            .formatted(channels, order.replaceAll("[IQ]", "<Channel Value='$0'/>"), blocks);
    return Arrays.copyOf(xml.getBytes(ISO_8859_1), room);
  }

  static byte[] uff(int room, String block) {
    return uff(room, INT16, "IQ", block(block, 222064));
  }

  private static String block(String attributes, int kilohertz) {
    return "<Datablock %s><Frequency Unit='kHz' Value='%d'/></Datablock>"
        .formatted(attributes, kilohertz);
  }

  /** The ramp's numbers times {@code factor}, in {@code width} bytes each. */
  private static byte[] numbers(int count, int factor, int width, boolean bigEndian) {
    byte[] bytes = new byte[2 * count * width];
    for (int i = 0; i < bytes.length; i++) {
      int number = i / width;
      long value = (long) factor * (number % 2 == 0 ? number / 2 : -(number / 2));
      bytes[i] = (byte) (value >> (8 * (bigEndian ? width - 1 - i % width : i % width)));
    }
    return bytes;
  }

  /** The ramp begins with a sample of zeros, which the padding must not swallow. */
  @ParameterizedTest
  @CsvSource({
    "a.uff, 5000, Count='200' Unit='Channel'",
    "a.xml, 2048, Count='200'",
    "a.raw, 1024, Count='100' Unit='Sample'",
    "a.uff, 3001, Count='400' Unit='Byte' Offset='3001'",
    "a.uff, 5000, Count='-1294967296'"
  })
  void uffSamplesAreFoundWhereverTheRecorderPutThem(String name, int room, String block)
      throws IOException {
    Replay replay = replay(name, uff(room, block), ramp(0, 100)).isRamp(0, 100);
    assertThat(replay.info().rateHz()).hasValue(2_048_000);
    assertThat(replay.info().frequencyHz()).hasValue(222_064_000);
    assertThat(replay.warnings()).isEmpty();
  }

  @Test
  void aUffCountTellsAnUnusualStartAndSilenceFromPadding() throws IOException {
    replay("a.uff", uff(3333, "Count='198'"), ramp(1, 100)).isRamp(1, 100);
    Replay silent = replay("b.uff", uff(2048, "Count='4200'"), new byte[8000], ramp(0, 100));
    assertThat(silent.re()).hasSize(2100).endsWith(98, 99);
  }

  @ParameterizedTest
  @CsvSource({"1347, truncated", "20, more samples", "0, more samples"})
  void aWrongUffCountNeitherMovesTheStartNorLosesSamples(int count, String warning)
      throws IOException {
    Replay replay = replay("a.uff", uff(5000, "Count='" + count + "'"), ramp(0, 100));
    assertThat(replay.isRamp(0, 100).warnings()).singleElement().asString().contains(warning);
  }

  @ParameterizedTest
  @CsvSource({
    "int16, 16, MSB, 2, 1, 1",
    "int16, 12, LSB, 2, 1, 16",
    "int8, 8, N/A, 1, 1, 256",
    "int24, 24, MSB, 3, 256, 1",
    "int32, 24, LSB, 4, 256, 1"
  })
  void uffNumbersAreScaledByTheirBits(
      String container, int bits, String ordering, int width, int factor, int step)
      throws IOException {
    String channels = "Container='%s' Bits='%d' Ordering='%s'".formatted(container, bits, ordering);
    byte[] header = uff(2048, channels, "IQ", block("Count='8'", 1));
    Replay replay = replay("a.uff", header, numbers(4, factor, width, ordering.equals("MSB")));
    assertThat(replay.re()).containsExactly(0, step, 2 * step, 3 * step);
    assertThat(replay.im()).containsExactly(0, -step, -2 * step, -3 * step);
  }

  @Test
  void uffChannelsMayBeSwappedOrSingleAndBlocksMayRetune() throws IOException {
    String blocks = block("Count='4'", 1) + block("Count='2'", 1) + block("Count='2'", 2);
    Replay swapped = replay("a.uff", uff(2048, INT16, "QI", blocks), ramp(0, 4));
    assertThat(swapped.im()).containsExactly(0, 1, 2, 3);
    assertThat(swapped.gaps()).containsExactly(entry(3, SampleSource.UNKNOWN_LOSS));
    Replay real = replay("b.uff", uff(2048, INT16, "I", block("Count='4'", 1)), ramp(1, 3));
    assertThat(real.re()).containsExactly(1, -1, 2, -2);
    assertThat(real.info().real()).isTrue();
  }

  @Test
  void aUffHeaderThatCannotBeUsedIsRefusedWithTheCause() throws IOException {
    assertThatThrownBy(() -> replay("a.uff", new byte[5000], ramp(0, 9)))
        .hasMessageContainingAll("no XML header", "--format");
    assertThatThrownBy(() -> replay("a.uff", uff(2048, "Container='int12'", "IQ", "")))
        .hasMessageContainingAll("container", "int12");
    assertThatThrownBy(() -> replay("a.uff", uff(2048, INT16, "IQ", "<Datablock>")))
        .hasMessageContaining("not valid XML at line 8");
    assertThatThrownBy(() -> replay("a.uff", "<?xml?><SDR></SDR>".getBytes(UTF_16)))
        .hasMessageContaining("UTF-8");
    Path other = Files.writeString(folder.resolve("other"), "<Channels Container='int16'/>");
    String entity =
        "<?xml version='1.0'?><!DOCTYPE SDR [<!ENTITY e SYSTEM '%s'>]><SDR>&e;</SDR>"
            .formatted(other.toUri());
    assertThatThrownBy(() -> replay("a.uff", Arrays.copyOf(entity.getBytes(ISO_8859_1), 2048)))
        .hasMessageContaining("not valid XML");
  }

  static byte[] sdriq(int bits) {
    ByteBuffer header = ByteBuffer.allocate(32).order(ByteOrder.LITTLE_ENDIAN);
    header.putInt(48_000).putLong(10_489_750_000L).putLong(1_700_000_000_000L).putInt(bits);
    CRC32 crc = new CRC32();
    crc.update(header.array(), 0, 28);
    return header.putInt(28, (int) crc.getValue()).array();
  }

  @ParameterizedTest
  @CsvSource({"a.sdriq, 16, 2, 1", "renamed.bin, 24, 4, 256"})
  void sdriqIsReadAtBothSampleSizes(String name, int bits, int width, int factor)
      throws IOException {
    Replay replay = replay(name, sdriq(bits), numbers(50, factor, width, false)).isRamp(0, 50);
    assertThat(replay.info().rateHz()).hasValue(48_000);
    assertThat(replay.info().frequencyHz()).hasValue(10_489_750_000.0);
    assertThat(replay.warnings()).isEmpty();
  }

  @Test
  void anSdriqHeaderThatIsOldOrFailsItsChecksumIsReadWithAWarning() throws IOException {
    Replay old = replay("a.sdriq", Arrays.copyOf(sdriq(16), 24), ramp(1, 50)).isRamp(1, 50);
    assertThat(old.warnings()).singleElement().asString().contains("checksum");
    byte[] damaged = sdriq(16);
    damaged[0] ^= 1;
    assertThat(replay("b.sdriq", damaged, ramp(1, 50)).isRamp(1, 50).warnings()).hasSize(1);
    assertThatThrownBy(() -> replay("c.sdriq", ramp(0, 50)))
        .hasMessageContaining("no SDRangel header");
  }

  @ParameterizedTest
  @CsvSource({
    "a.cs16, fLaC, FLAC",
    "a.flac, ID3, FLAC",
    "a.bin, MATLAB 5.0 MAT-file, MATLAB",
    "a.cf32, MATLAB 7.3 MAT-file, MATLAB",
    "level4.mat, 0, MATLAB",
    "a.npz, PK\3\4x, zip",
    "a.dat, \u0089HDF%r%nx, HDF5"
  })
  void filesThatAreNotReadAreNamedForWhatTheyAre(String name, String start, String kind) {
    byte[] magic = start.replace("%r%n", "\r\n").getBytes(ISO_8859_1);
    assertThatThrownBy(() -> replay(name, magic, ramp(0, 4000)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(kind, "not read")
        .hasMessageNotContaining("looks like");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.npy", "a.uff", "a.sdriq", "a.cs16.zst", "a.flac", "a.mat"})
  void rawSamplesAreNotWrittenUnderSuchNames(String name) {
    String path = folder.resolve(name).toString();
    RecordingHeader header = RecordingHeader.of(1e6, "");
    assertThatThrownBy(() -> Recordings.create(path, Optional.of(SampleFormat.CS16), header, false))
        .hasMessageContaining("are not written");
    assertThat(folder).isEmptyDirectory();
  }
}
