package blocklock.dsp.coding;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class ConvolutionalCodeTest {
  private final Random random = new Random(1);

  private float[] received(byte[] bytes, double sigma, double scale) {
    byte[] coded = new byte[PayloadCode.codedBits(bytes.length)];
    PayloadCode.CODE.encodeTerminated(bytes, 8 * bytes.length, Puncturing.NONE, coded);
    float[] llrs = new float[coded.length];
    for (int i = 0; i < llrs.length; i++) {
      llrs[i] = (float) (scale * (1 - 2 * coded[i] + sigma * random.nextGaussian()));
    }
    return llrs;
  }

  private double bitErrorRate(int length, double ebN0Db, double scale) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    byte[] decoded = new byte[length];
    float[] soft = received(bytes, Math.pow(10, -ebN0Db / 20), scale);
    new ViterbiDecoder(PayloadCode.CODE, 8 * length)
        .decodeTerminated(soft, 0, Puncturing.NONE, 8 * length, decoded);
    int errors = 0;
    for (int i = 0; i < length; i++) {
      errors += Integer.bitCount((bytes[i] ^ decoded[i]) & 0xFF);
    }
    return errors / (8.0 * length);
  }

  @Test
  void oneBitGivesTheGenerators171And133() {
    byte[] coded = new byte[PayloadCode.codedBits(1)];
    PayloadCode.CODE.encodeTerminated(new byte[] {(byte) 0x80}, 8, Puncturing.NONE, coded);
    assertThat(coded).startsWith(1, 1, 1, 0, 1, 1, 1, 1, 0, 0, 0, 1, 1, 1, 0, 0);
  }

  @Test
  void softDecodingHasThePublishedErrorRateAtAnyScale() {
    // This code gives about 6e-3 at 2 dB from soft decisions, and about 0.1 from hard ones.
    assertThat(bitErrorRate(30_000, 2, 1)).isBetween(3e-3, 8e-3);
    assertThat(bitErrorRate(30_000, 2, 1e-12)).isBetween(3e-3, 8e-3);
  }

  @Test
  void metricsDoNotOverflowInAVeryLongRun() {
    assertThat(bitErrorRate(600_000, 10, 1)).isZero();
  }

  @Test
  void theParityTestPassesWeakCodeWordsAndStopsNoise() {
    byte[] bytes = new byte[250];
    int words = 0;
    int noise = 0;
    for (int trial = 0; trial < 300; trial++) {
      random.nextBytes(bytes);
      words += PayloadCode.looksCoded(received(bytes, 0.7, 1), 4012) ? 1 : 0;
      noise += PayloadCode.looksCoded(received(bytes, 1e3, 1), 4012) ? 1 : 0;
    }
    assertThat(words).isEqualTo(300);
    assertThat(noise).isLessThan(20);
  }
}
