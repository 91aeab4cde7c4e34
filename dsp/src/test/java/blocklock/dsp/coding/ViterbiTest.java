package blocklock.dsp.coding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ViterbiTest {
  private static final ConvolutionalCode HALF = new ConvolutionalCode(0171, 0133);
  private static final ConvolutionalCode THIRD = new ConvolutionalCode(0133, 0171, 0165);

  private final Random random = new Random(1);

  private static ConvolutionalCode code(String generators) {
    return new ConvolutionalCode(
        Arrays.stream(generators.split(" ")).mapToInt(g -> Integer.parseInt(g, 8)).toArray());
  }

  private byte[] data(int bits) {
    byte[] data = new byte[(bits + 7) / 8];
    random.nextBytes(data);
    Bits.put(data, bits, 8 * data.length - bits, 0);
    return data;
  }

  private float[] noisy(byte[] coded, int count, double sigma) {
    float[] soft = new float[count];
    for (int i = 0; i < count; i++) {
      soft[i] = (float) (1 - 2 * coded[i] + sigma * random.nextGaussian());
    }
    return soft;
  }

  private static int errors(byte[] sent, byte[] received) {
    int errors = 0;
    for (int i = 0; i < sent.length; i++) {
      errors += Integer.bitCount((sent[i] ^ received[i]) & 0xFF);
    }
    return errors;
  }

  /** The textbook algorithm: one pass over the whole block, with unrounded metrics. */
  private static byte[] mostLikely(
      ConvolutionalCode code, Puncturing sent, float[] soft, int bits) {
    long[] choices = new long[bits + 6];
    double[] metrics = new double[64];
    Arrays.fill(metrics, 1, 64, -1e9);
    for (int step = 0, at = 0; step < choices.length; step++) {
      double[] gains = new double[1 << code.width()];
      for (int i = 0; i < code.width(); i++) {
        double value = sent.sends(step * code.width() + i) ? soft[at++] : 0;
        for (int output = 0; output < gains.length; output++) {
          gains[output] += (output >> i & 1) == 0 ? value : -value;
        }
      }
      double[] next = new double[64];
      for (int state = 0; state < 64; state++) {
        double low = metrics[state / 2] + gains[code.output(state)];
        double high = metrics[state / 2 + 32] + gains[code.output(state + 64)];
        next[state] = Math.max(low, high);
        choices[step] |= high > low ? 1L << state : 0;
      }
      metrics = next;
    }
    byte[] data = new byte[bits / 8 + 1];
    for (int step = choices.length - 1, state = 0; step >= 0; step--) {
      Bits.put(data, step, 1, state);
      state = state / 2 + 32 * (int) (choices[step] >> state & 1);
    }
    return data;
  }

  @ParameterizedTest
  @CsvSource({
    "171 133, 1, 0.82",
    "171 133, 11010101100110, 0.48",
    "133 171 165, 1, 1.05",
    "133 171 145 133, 11101100, 0.95",
    "133 171 145 133 171 145, 1, 1.5"
  })
  void windowsAndRoundingLoseNothingAgainstTheTextbookDecoder(
      String generators, String pattern, double sigma) {
    ConvolutionalCode code = code(generators);
    Puncturing puncturing = new Puncturing(pattern);
    int bits = 60_000;
    byte[] data = data(bits);
    byte[] coded = new byte[(bits + 6) * code.width()];
    float[] soft = noisy(coded, code.encodeTerminated(data, bits, puncturing, coded), sigma);
    byte[] decoded = new byte[data.length];
    new ViterbiDecoder(code, bits).decodeTerminated(soft, 0, puncturing, bits, decoded);
    int least = errors(data, mostLikely(code, puncturing, soft, bits));
    assertThat(least).isGreaterThan(300);
    // 0.1 dB would be a quarter more.
    assertThat(errors(data, decoded)).isLessThan((int) (1.15 * least));
  }

  @Test
  void blocksOfAnyLengthAreDecodedAndTheirErrorsCounted() {
    ViterbiDecoder decoder = new ViterbiDecoder(THIRD, 30_000);
    Puncturing puncturing = new Puncturing("011111");
    for (int bits : new int[] {18, 40, 63, 64, 65, 777, 2049, 24_570, 24_577, 30_000}) {
      for (boolean tailBiting : new boolean[] {false, true}) {
        byte[] data = data(bits);
        byte[] coded = new byte[3 * (bits + 6)];
        int count =
            tailBiting
                ? THIRD.encodeTailBiting(data, bits, puncturing, coded)
                : THIRD.encodeTerminated(data, bits, puncturing, coded);
        float[] soft = noisy(coded, count, 0);
        soft[0] = -soft[0];
        soft[count - 1] = -soft[count - 1];
        soft[5] = Float.NaN;
        soft[6] *= Float.POSITIVE_INFINITY;
        byte[] decoded = new byte[data.length];
        if (tailBiting) {
          decoder.decodeTailBiting(soft, 0, puncturing, bits, decoded);
        } else {
          decoder.decodeTerminated(soft, 0, puncturing, bits, decoded);
        }
        assertThat(decoded).as("%d bits", bits).isEqualTo(data);
        assertThat(decoder.channelErrors()).isEqualTo(2);
        assertThat(decoder.channelBits()).isEqualTo(count - 1);
      }
    }
  }

  @Test
  void aStreamComesOutWholeHoweverItIsCut() {
    Puncturing puncturing = new Puncturing("110110");
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ViterbiStream stream = new ViterbiStream(HALF, puncturing, (d, n) -> out.write(d, 0, n));
    for (int bits : new int[] {120_000, 24_600, 48}) {
      byte[] data = data(bits);
      byte[] coded = new byte[2 * (bits + 6)];
      int count = HALF.encodeTerminated(data, bits, puncturing, coded);
      for (int i = 0; i < count; i++) {
        coded[i] = (byte) ((1 - 2 * coded[i]) * (i % 100 == 50 ? -20 : HALF.softLimit()));
      }
      for (int at = 0, run; at < count; at += run) {
        run = Math.min(count - at, random.nextInt(9000));
        stream.accept(coded, at, run);
      }
      stream.flush();
      assertThat(out.toByteArray()).isEqualTo(data);
      out.reset();
    }
    assertThat((double) stream.channelErrors() / stream.channelBits())
        .isCloseTo(0.01, within(1e-3));
  }
}
