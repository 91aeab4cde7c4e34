package blocklock.dsp.coding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class DeframerTest {
  private static final PayloadFormat FORMAT = new PayloadFormat(32, 126);

  /** A file through a binary channel with Gaussian noise. */
  private static final class Link {
    final Random random = new Random(5);
    final BitSet frames = new BitSet();
    final byte[] file;
    final byte[] copy;
    final Framer framer;
    final Deframer deframer;
    final int[] bits;
    final float[] llrs;
    long toldLength = -1;

    Link(PayloadFormat format, int length) {
      file = new byte[length];
      random.nextBytes(file);
      copy = new byte[length];
      framer = Framer.of(format, file);
      bits = new int[format.bitsPerBlock()];
      llrs = new float[bits.length];
      deframer =
          new Deframer(
              format,
              (fileLength, position, bytes, offset, count) -> {
                toldLength = fileLength;
                System.arraycopy(bytes, offset, copy, (int) position, count);
                if (count > 0) {
                  frames.set((int) position / format.payloadBytes());
                }
              });
    }

    void send(long from, long to, double sigma) {
      for (long block = from; block < to; block++) {
        framer.labels(block, bits);
        for (int i = 0; i < bits.length; i++) {
          llrs[i] = (float) (1 - 2 * bits[i] + sigma * random.nextGaussian());
        }
        deframer.accept(llrs, llrs.length);
      }
    }
  }

  @Property(tries = 30, seed = "1")
  void anyFileArrivesInAnyFormatFromAnyStart(
      @ForAll @IntRange(min = 1, max = 40) int frameBlocks,
      @ForAll @IntRange(min = 256, max = 400) int bitsPerBlock,
      @ForAll @IntRange(max = 3000) int length,
      @ForAll @IntRange(max = 200) int start) {
    Link link = new Link(new PayloadFormat(frameBlocks, bitsPerBlock), length);
    link.send(start, link.framer.blocks(), 0.5);
    assertThat(link.toldLength).isEqualTo(length);
    assertThat(link.copy).isEqualTo(link.file);
    assertThat(link.framer.blocks()).isGreaterThanOrEqualTo(512);
  }

  @Test
  void missingBlocksCostOnlyTheFramesThatTheyTouch() {
    Link link = new Link(FORMAT, 8 * FORMAT.payloadBytes());
    link.send(0, 256 + 40, 0.5);
    link.send(256 + 53, 256 + 140, 0.5);
    link.deframer.gap();
    link.send(256 + 171, link.framer.blocks(), 0.5);
    assertThat(link.frames.stream()).containsExactly(0, 2, 3, 6, 7);
  }

  @Test
  void theInterleaverRidesOutAFewRuinedBlocks() {
    Link link = new Link(FORMAT, 100);
    link.send(0, 260, 0.3);
    link.send(260, 264, Double.NaN);
    link.send(264, 288, 0.3);
    assertThat(link.copy).isEqualTo(link.file);
  }

  @Test
  void noiseAndSilenceGiveNoFrame() {
    Link link = new Link(FORMAT, 100);
    link.send(0, 2000, 100);
    link.send(0, 100, Double.NaN);
    assertThat(link.deframer.goodFrames()).isZero();
  }

  @Test
  void aFileOfZerosStillGivesBlocksThatAllDiffer() {
    Framer framer = Framer.of(FORMAT, new byte[5000]);
    Set<String> seen = new HashSet<>();
    int[] bits = new int[126];
    double ones = 0;
    for (int block = 0; block < framer.blocks(); block++) {
      framer.labels(block, bits);
      seen.add(Arrays.toString(bits));
      ones += Arrays.stream(bits).average().orElseThrow();
    }
    assertThat(seen).hasSize((int) framer.blocks());
    assertThat(ones / framer.blocks()).isBetween(0.49, 0.51);
  }

  @Test
  void framingAndDecodingAllocateNothingForABlock() {
    Link link = new Link(FORMAT, 1000);
    link.send(0, 1000, 0.5);
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    link.send(1007, 6007, 0.5);
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(1000);
  }

  @Test
  void aFileTooLongToNumberIsRefused() {
    assertThatThrownBy(() -> new Framer(FORMAT, 1L << 40, (position, target, offset, count) -> {}))
        .hasMessageContaining("at most 15904800768 bytes");
  }
}
