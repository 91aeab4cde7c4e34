package blocklock.dsp.standard.dvbt;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.coding.Bits;
import blocklock.dsp.demodulate.Block;
import blocklock.dsp.standard.Allocation;
import blocklock.dsp.standard.PacketSink;
import blocklock.dsp.waveform.Constellation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class TpsTest {
  private static final Grid GRID = new Grid(Mode.TWO_K, 4, 8);
  private static final int QAM16_TWO_THIRDS = 0b01_000_001_000_11_00;

  private final Random random = new Random(1);
  private final Report report = new Report();

  /** The blocks of a frame whose other bits are random. */
  private List<Block> frame(int number, int parameters, int cellByte, int wrongBit) {
    byte[] bits = new byte[9];
    random.nextBytes(bits);
    Bits.put(bits, 1, 16, number % 2 == 0 ? TpsReader.SYNC : ~TpsReader.SYNC);
    Bits.put(bits, 17, 8, 31 << 2 | number);
    Bits.put(bits, 25, 23, parameters << 8 | cellByte);
    TpsReader.PARITY.append(bits, 1, 53);
    List<Block> blocks = new ArrayList<>();
    for (int i = 0, sign = 1; i < 68; i++) {
      sign *= (Bits.get(bits, i) == 1) != (i == wrongBit) ? -1 : 1;
      Block block = new Block(1512, 17, 0);
      block.numberInFrame = i % 4;
      block.reservedCount = 17;
      Arrays.fill(block.reserved.re, (float) sign);
      Arrays.fill(block.reservedVariances, 0.1f);
      Arrays.fill(block.variances, 0.1f);
      blocks.add(block);
    }
    return blocks;
  }

  private StreamDecoder decoder(Tps tps) {
    report.begin(GRID, tps);
    return new StreamDecoder(GRID, tps, report, PacketSink.NONE);
  }

  @Property(tries = 200, seed = "14")
  void anyBitsBehindAGoodCodeAreDecodedOrRefused(
      @ForAll @IntRange(max = 32_767) int parameters, @ForAll @IntRange(max = 3) int number) {
    TpsReader reader = new TpsReader(Mode.TWO_K);
    assertThat(frame(number, parameters, 0, -1).stream().filter(reader::accept).count()).isOne();
    assertThat(reader.parameters()).isEqualTo(parameters);
    Tps tps = new Tps(parameters);
    boolean plain =
        parameters >> 13 < 3 && (parameters >> 10 & 7) == 0 && (parameters >> 7 & 7) < 5;
    report.begin(GRID, tps);
    assertThat(report.values().containsKey("refused")).isEqualTo(!plain);
    if (plain) {
      frame(number, parameters, 0, -1).subList(0, 5).forEach(decoder(tps)::accept);
    }
  }

  @Test
  void oneWrongBitAnywhereFailsTheFrame() {
    for (int wrong = 1; wrong < 68; wrong++) {
      assertThat(frame(0, QAM16_TWO_THIRDS, 0, wrong)).noneMatch(new TpsReader(Mode.TWO_K)::accept);
    }
  }

  @Test
  void newParametersTakeEffectWithTheNextSuperframe() {
    Tps tps = new Tps(QAM16_TWO_THIRDS);
    assertThat(tps.constellation()).contains(Constellation.QAM16);
    StreamDecoder decoder = decoder(tps);
    for (int number = 0; number < 8; number++) {
      int parameters = number < 4 ? QAM16_TWO_THIRDS | 0b1_0000 : QAM16_TWO_THIRDS ^ 0b1000_0000;
      for (Block block : frame(number % 4, parameters, number % 2 == 0 ? 0x12 : 0x34, -1)) {
        assertThat(decoder.planFits()).isTrue();
        decoder.accept(block);
      }
    }
    assertThat(decoder.planFits()).isFalse();
    assertThat(report.values()).containsEntry("cell_id", 0x1234).containsEntry("code_rate", "2/3");
  }

  @Test
  void nothingIsAllocatedForABlock() {
    StreamDecoder decoder = decoder(new Tps(QAM16_TWO_THIRDS));
    Block[] blocks = frame(0, QAM16_TWO_THIRDS, 0, -1).toArray(Block[]::new);
    Runnable all =
        () -> {
          for (Block block : blocks) {
            decoder.accept(block);
          }
        };
    assertThat(Allocation.bytesOf(all)).isZero();
  }
}
