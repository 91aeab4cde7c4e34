package blocklock.dsp.standard.lte;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.standard.Allocation;
import blocklock.dsp.waveform.FramePlan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class BroadcastDecoderTest {
  /** The cells of a broadcast channel, as an ideal chain would deliver them. */
  private static final class Link {
    final LteTransmitter transmitter;
    final FramePlan plan;
    final CellLog log;
    final BroadcastDecoder decoder;
    final Random random = new Random(3);

    Link(boolean extended, int ports) {
      transmitter = new LteTransmitter(401, false, extended, ports);
      plan = transmitter.cell().plan();
      log = new CellLog(transmitter.cell());
      log.found(1);
      decoder = new BroadcastDecoder(transmitter.cell(), 3.84e6, log);
    }

    /** The noise has unit power, and the signal this amplitude. */
    List<Block> frame(int number, double amplitude) {
      Iq cells = transmitter.broadcast(number % 1024);
      List<Block> blocks = new ArrayList<>();
      for (int n = 0, at = 0; n < plan.frameBlocks(); n++) {
        if (plan.block(n).carriesCells()) {
          Block block = Block.of(plan, false);
          block.numberInFrame = n;
          block.count = plan.block(n).data().length;
          block.startSample =
              2.0 * ((long) number * LteTransmitter.FRAME + plan.schedule().start(n));
          Arrays.fill(block.variances, 1);
          for (int i = 0; i < block.count; i++, at++) {
            block.symbols.set(
                i, amplitude * cells.re[at] + noise(), amplitude * cells.im[at] + noise());
          }
          blocks.add(block);
        }
      }
      return blocks;
    }

    void send(int first, int count, double amplitude) {
      for (int number = first; number < first + count; number++) {
        frame(number, amplitude).forEach(decoder::accept);
      }
    }

    double noise() {
      return Math.sqrt(0.5) * random.nextGaussian();
    }

    long count(String key) {
      return (Long) log.describe().get(key);
    }
  }

  @Property(tries = 100, seed = "11")
  void anyBlockBehindAGoodCrcIsReadOrRefused(
      @ForAll @IntRange(max = 63) int head,
      @ForAll @IntRange(max = 1023) int number,
      @ForAll @IntRange(max = 1023) int spare,
      @ForAll @IntRange(max = 2) int portBits,
      @ForAll boolean extended) {
    Link link = new Link(extended, 1 << portBits);
    link.transmitter.head = head;
    link.transmitter.spare = spare;
    link.send(number, 1, 2);

    assertThat(link.log.proved()).isEqualTo(head >> 3 < 6);
    if (link.log.proved()) {
      assertThat(link.log.describe())
          .containsEntry("resource_blocks", List.of(6, 15, 25, 50, 75, 100).get(head >> 3))
          .containsEntry("phich_duration", (head & 4) == 0 ? "normal" : "extended")
          .containsEntry("phich_resource", List.of("1/6", "1/2", "1", "2").get(head & 3))
          .containsEntry("frame_number", number)
          .containsEntry("frame_start_sample", 38_400L * number);
    }
  }

  @Test
  void framesTooWeakToDecodeAloneAreCombined() {
    double amplitude = Math.pow(10, -10.0 / 20);
    Link together = new Link(false, 2);
    together.send(1000, 200, amplitude);
    Link alone = new Link(false, 2);
    for (int number = 1000; number < 1200; number++) {
      alone.send(number, 1, amplitude);
      alone.decoder.lockChanged(false, 0);
    }
    together.decoder.finish();

    assertThat(alone.count("mibs_good")).isLessThan(20);
    assertThat(together.count("mibs_good")).isGreaterThan(180);
    assertThat(together.count("mibs_good") + together.count("mibs_bad")).isEqualTo(200);
    assertThat(together.count("frame_start_sample") / 38_400 % 1024)
        .isEqualTo((int) (Integer) together.log.describe().get("frame_number"));
  }

  @Test
  void aFrameOfNoiseIsNotCountedOnItsNeighboursCredit() {
    Link link = new Link(false, 1);
    for (int number = 0; number < 400; number++) {
      link.send(number, 1, number % 3 == 0 ? 0 : 2);
    }
    link.decoder.finish();

    assertThat(link.count("mibs_good")).isEqualTo(266);
    assertThat(link.count("mibs_bad")).isEqualTo(134);
  }

  /** Noise that passes the CRC agrees with its block by about 7 standard deviations. */
  @Test
  void aGoodCrcOnTooLittleEvidenceIsRefused() {
    for (int loudCells : new int[] {24, 40}) {
      Link link = new Link(false, 2);
      List<Block> blocks = link.frame(0, 100);
      Arrays.fill(blocks.get(0).variances, 0, loudCells, 0.01f);
      blocks.forEach(link.decoder::accept);
      assertThat(link.log.proved()).isEqualTo(loudCells == 40);
    }
  }

  @Test
  void noiseIsNoBlock() {
    Link link = new Link(false, 2);
    link.send(0, 200, 0);

    assertThat(link.log.proved()).isFalse();
  }

  /** Zeros are a codeword of one port whose CRC holds. */
  @Test
  void silenceIsNotABlock() {
    Link link = new Link(false, 1);
    for (Block block : link.frame(0, 0)) {
      block.symbols.clear();
      block.variances[0] = Float.NaN;
      link.decoder.accept(block);
    }

    assertThat(link.log.proved()).isFalse();
  }

  @Test
  void anotherNumberOfPortsFailsTheCrc() {
    Link link = new Link(false, 2);
    var decoder =
        new BroadcastDecoder(new Cell(401, new FrameFormat(false, false), 4), 2e6, link.log);
    link.frame(5, 10).forEach(decoder::accept);

    assertThat(link.log.proved()).isFalse();
  }

  @Test
  void aFrameWithABlockMissingIsSkipped() {
    Link link = new Link(true, 4);
    for (int missing = 0; missing < 4; missing++) {
      List<Block> blocks = link.frame(2 * missing, 5);
      blocks.remove(missing);
      blocks.forEach(link.decoder::accept);
      link.send(2 * missing + 1, 1, 5);
    }

    assertThat(link.log.describe()).containsEntry("mibs_good", 4L).containsEntry("frame_number", 7);
  }

  @Test
  void decodingAllocatesNothing() {
    Link link = new Link(false, 2);
    List<Block> blocks = link.frame(0, 2);
    blocks.addAll(link.frame(1, 0));
    Block[] array = blocks.toArray(Block[]::new);

    long bytes =
        Allocation.bytesOf(
            () -> {
              for (Block block : array) {
                link.decoder.accept(block);
              }
            });

    assertThat(bytes).isZero();
    assertThat(link.log.proved()).isTrue();
  }
}
