package blocklock.dsp.coding;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class ConvolutionalCodeTest {
  private final Random random = new Random(1);

  private float[] received(byte[] bytes, double sigma, double scale) {
    byte[] coded = new byte[ConvolutionalCode.codedBits(bytes.length)];
    ConvolutionalCode.encode(bytes, coded);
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
    new ViterbiDecoder(length).decode(received(bytes, Math.pow(10, -ebN0Db / 20), scale), decoded);
    int errors = 0;
    for (int i = 0; i < length; i++) {
      errors += Integer.bitCount((bytes[i] ^ decoded[i]) & 0xFF);
    }
    return errors / (8.0 * length);
  }

  @Test
  void oneBitGivesTheGenerators171And133() {
    byte[] coded = new byte[ConvolutionalCode.codedBits(1)];
    ConvolutionalCode.encode(new byte[] {(byte) 0x80}, coded);
    assertThat(coded).startsWith(1, 1, 1, 0, 1, 1, 1, 1, 0, 0, 0, 1, 1, 1, 0, 0);
  }

  @Test
  void softDecodingHasThePublishedErrorRateAtAnyScale() {
    // This code gives about 6e-3 at 2 dB from soft decisions, and about 0.1 from hard ones.
    assertThat(bitErrorRate(30_000, 2, 1)).isBetween(3e-3, 8e-3);
    assertThat(bitErrorRate(30_000, 2, 1e-12)).isBetween(3e-3, 8e-3);
  }

  @Test
  void metricsMayWrapRoundInAVeryLongRun() {
    assertThat(bitErrorRate(600_000, 10, 1)).isZero();
  }

  @Test
  void theParityTestPassesWeakCodeWordsAndStopsNoise() {
    byte[] bytes = new byte[250];
    int words = 0;
    int noise = 0;
    for (int trial = 0; trial < 300; trial++) {
      random.nextBytes(bytes);
      words += ConvolutionalCode.looksCoded(received(bytes, 0.7, 1), 4012) ? 1 : 0;
      noise += ConvolutionalCode.looksCoded(received(bytes, 1e3, 1), 4012) ? 1 : 0;
    }
    assertThat(words).isEqualTo(300);
    assertThat(noise).isLessThan(20);
  }
}
