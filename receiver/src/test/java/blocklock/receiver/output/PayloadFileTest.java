package blocklock.receiver.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import blocklock.dsp.coding.Framer;
import blocklock.dsp.coding.PayloadFormat;
import blocklock.receiver.output.PayloadFile.ByteRange;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PayloadFileTest {
  /** One block a frame, with 100 bytes of the file in each. The first 256 are idle. */
  private static final PayloadFormat FORMAT = new PayloadFormat(1, 1840);

  @TempDir Path folder;

  private static byte[] content(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  private static void send(PayloadFile file, byte[] content, int... frames) throws IOException {
    Framer framer = Framer.of(FORMAT, content);
    int[] bits = new int[FORMAT.bitsPerBlock()];
    float[] llrs = new float[bits.length];
    for (int frame : frames) {
      framer.labels(256 + frame, bits);
      for (int i = 0; i < bits.length; i++) {
        llrs[i] = 1 - 2 * bits[i];
      }
      file.accept(llrs, llrs.length);
    }
  }

  private PayloadFile create() throws IOException {
    return PayloadFile.create(folder.resolve("copy"), FORMAT, false);
  }

  @Test
  void gapsAreToldToTheByteUntilRepeatsFillThem() throws IOException {
    try (PayloadFile file = create()) {
      send(file, content(650), 4, 1, 1);
      assertThat(file.missing())
          .containsExactly(new ByteRange(0, 99), new ByteRange(200, 399), new ByteRange(500, 649));
      assertThat(file.shortfall().orElseThrow())
          .endsWith("lacks 450 of its 650 bytes: 0-99, 200-399, 500-649");
      send(file, content(650), 6, 0, 1, 2, 3, 4, 5);
      assertThat(file.shortfall()).isEmpty();
      assertThat(file.missing()).isEmpty();
    }
    assertThat(folder.resolve("copy")).hasBinaryContent(content(650));
  }

  @Test
  void nothingReceivedIsNotAnEmptyFileReceived() throws IOException {
    try (PayloadFile file = create()) {
      assertThat(file.shortfall().orElseThrow()).contains("no payload frame");
      send(file, content(0), -1);
      assertThat(file.complete()).isTrue();
    }
  }

  @Test
  void framesOfOtherFilesAreKeptOut() throws IOException {
    try (PayloadFile file = create()) {
      send(file, content(70), -1);
      send(file, content(150), 0);
      send(file, content(160), 1);
      assertThat(file.missing()).containsExactly(new ByteRange(100, 149));
      assertThat(file.foreignFrames()).isEqualTo(1);
    }
  }

  @Test
  void anExistingFileIsReplacedOnlyByForce() throws IOException {
    Path path = Files.writeString(folder.resolve("copy"), "precious");
    assertThatThrownBy(this::create).hasMessageContaining("--force");
    assertThat(path).hasContent("precious");
    PayloadFile.create(path, FORMAT, true).close();
    assertThat(path).isEmptyFile();
  }
}
