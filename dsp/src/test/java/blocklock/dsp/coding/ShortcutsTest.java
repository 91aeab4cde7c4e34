package blocklock.dsp.coding;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The two ways in which the Viterbi decoder saves time on packets. */
class ShortcutsTest {
  private static final ConvolutionalCode CODE = new ConvolutionalCode(0133, 0171);

  private final Random random = new Random(1);

  @Test
  void onlyAWholeCodeWordIsReadAsItStands() {
    byte[] data = new byte[8];
    random.nextBytes(data);
    byte[] soft = new byte[140];
    CODE.encodeTerminated(data, 64, Puncturing.NONE, soft);
    for (int i = 0; i < soft.length; i++) {
      soft[i] = (byte) (5 - 10 * soft[i]);
    }
    byte[] read = new byte[9];
    for (int i = 0; i < soft.length; i++) {
      byte[] changed = soft.clone();
      changed[i] = (byte) -soft[i];
      assertThat(CODE.readsAsItStands(changed, 0, 70, read)).as("an error").isFalse();
      changed[i] = 0;
      assertThat(CODE.readsAsItStands(changed, 0, 70, read)).as("an erasure").isTrue();
      assertThat(read).startsWith(data);
      changed[i ^ 1] = 0;
      assertThat(CODE.readsAsItStands(changed, 0, 70, read)).as("a step erased").isFalse();
    }
  }

  /** Where one bit in 100 has the wrong sign. A first try that often failed would save nothing. */
  @Test
  void aHastyDecoderMendsNearlyAllThatACarefulOneDoes() {
    int bits = 4000;
    Puncturing threeQuarters = new Puncturing("111001");
    ViterbiDecoder[] decoders = {new ViterbiDecoder(CODE, bits), ViterbiDecoder.hasty(CODE, bits)};
    int[] right = new int[2];
    byte[] data = new byte[bits / 8];
    byte[] read = new byte[bits / 8];
    byte[] coded = new byte[2 * bits];
    float[] soft = new float[2 * bits];
    for (int trial = 0; trial < 50; trial++) {
      random.nextBytes(data);
      int count = CODE.encodeTerminated(data, bits, threeQuarters, coded);
      for (int i = 0; i < count; i++) {
        soft[i] = (float) (1 - 2 * coded[i] + 0.43 * random.nextGaussian());
      }
      for (int i = 0; i < 2; i++) {
        decoders[i].decodeTerminated(soft, 0, threeQuarters, bits, read);
        right[i] += Arrays.equals(read, data) ? 1 : 0;
      }
    }
    assertThat(right[0]).isGreaterThanOrEqualTo(47);
    assertThat(right[1]).isGreaterThanOrEqualTo(right[0] - 2);
  }
}
