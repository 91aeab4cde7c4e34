package blocklock.dsp.standard.wifi;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.coding.Bits;
import blocklock.dsp.coding.Puncturing;
import blocklock.dsp.demodulate.Block;
import blocklock.dsp.demodulate.PacketDecoder;
import blocklock.dsp.waveform.FramePlan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class FrameDecoderTest {
  /** The data bits in a symbol for each code of a rate, from tables 17-4 and 17-6. */
  private static final Map<Integer, Integer> BITS_IN_SYMBOL =
      Map.of(13, 24, 15, 36, 5, 48, 7, 72, 9, 96, 11, 144, 1, 192, 3, 216);

  private static final float[] WILD = {0, Float.NaN, Float.POSITIVE_INFINITY, 1e30f, 1e-30f};

  @Test
  void everyFieldIsReadOrRefused() {
    int valid = 0;
    byte[] field = new byte[3];
    for (int bits = 0; bits < 1 << SignalField.BITS; bits++) {
      Bits.put(field, 0, SignalField.BITS, bits);
      valid += SignalField.rate(field) == null ? 0 : 1;
    }
    assertThat(valid).as("eight rates, and lengths from 5").isEqualTo(8 * (4095 - 4));
  }

  /** Whatever follows, a packet ends where its header says, is counted once and is never good. */
  @Property(tries = 300, seed = "1")
  void arbitraryBitsBehindAGoodParityDoNoHarm(
      @ForAll @IntRange(max = 15) int code,
      @ForAll @IntRange(max = 4095) int length,
      @ForAll long seed) {
    Random random = new Random(seed);
    boolean reserved = random.nextInt(8) == 0;
    boolean wild = random.nextInt(4) == 0;
    List<byte[]> records = new ArrayList<>();
    Wifi wifi =
        new Wifi((bytes, from, n) -> records.add(Arrays.copyOfRange(bytes, from, from + n)));
    PacketDecoder decoder = wifi.packetDecoder();
    decoder.begin(0);
    FramePlan plan = decoder.accept(signal(code, reserved, length));
    int symbols = 0;
    for (; plan != null; symbols++) {
      assertThat(wifi.packetPlan().plans().contains(plan)).isTrue();
      plan = decoder.accept(arbitrary(plan, random, wild));
    }

    Map<String, Object> decoded = wifi.decoded();
    assertThat(decoded.values().stream().mapToLong(v -> v instanceof Long n ? n : 0).sum()).isOne();
    assertThat(decoded).containsEntry("frames_good", 0L);
    if (reserved || length <= 4 || !BITS_IN_SYMBOL.containsKey(code)) {
      assertThat(decoded).containsEntry("headers_bad", 1L);
      assertThat(symbols).isZero();
      assertThat(records).hasSize(1);
    } else if (code != 13 || decoded.get("frames_bad").equals(1L)) {
      assertThat(symbols)
          .isEqualTo((int) Math.ceil((22.0 + 8 * length) / BITS_IN_SYMBOL.get(code)));
      assertThat(records).hasSize(2);
      assertThat(records.get(1)).hasSize(26 + length);
      assertThat(records.get(1)[24]).as("flags: an FCS, which failed").isEqualTo((byte) 0x50);
    } else {
      assertThat(records).as("taken for a later format").hasSize(1);
    }
  }

  private static Block signal(int code, boolean reserved, int length) {
    int bits = code << 13 | (reserved ? 1 << 12 : 0) | Integer.reverse(length) >>> 20;
    byte[] field = new byte[3];
    Bits.put(field, 0, SignalField.BITS, bits << 1 | (Integer.bitCount(bits) & 1));
    byte[] coded = new byte[48];
    FrameDecoder.CODE.encodeTerminated(field, SignalField.BITS, Puncturing.NONE, coded);
    Block block = new Block(48);
    block.constellation = Grid.BPSK.waveform().constellation();
    for (int k = 0; k < 48; k++) {
      block.symbols.set(3 * (k % 16) + k / 16, 2 * coded[k] - 1, 0);
    }
    Arrays.fill(block.variances, 0.1f);
    return block;
  }

  private static Block arbitrary(FramePlan plan, Random random, boolean wild) {
    Block block = new Block(48);
    block.constellation = plan.waveform().constellation();
    for (int i = 0; i < 48; i++) {
      block.constellation.map(random.nextInt(64), block.symbols, i);
      block.variances[i] = wild ? WILD[random.nextInt(WILD.length)] : 0.1f;
      block.symbols.re[i] *= wild ? WILD[random.nextInt(WILD.length)] : 1;
    }
    return block;
  }
}
