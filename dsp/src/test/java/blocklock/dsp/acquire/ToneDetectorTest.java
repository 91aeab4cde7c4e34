package blocklock.dsp.acquire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.kernel.Iq;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ToneDetectorTest {
  private static final double RATE_HZ = 12_000;
  private static final double[] PATTERN = {750, 2250, 3000};

  private final Iq samples = new Iq(24_000);

  @Test
  void findsThePatternThoughOneToneHasFadedAndACarrierIsLouder() {
    addNoise();
    addTone(-1234.5 + 750, 0.1);
    addTone(-1234.5 + 3000, 0.1);
    addTone(4000, 3);

    var matches = new ToneDetector(samples, RATE_HZ).search(PATTERN);

    assertThat(matches.get(0).offsetHz()).isCloseTo(-1234.5, within(1.5));
  }

  @Test
  void noiseSilenceAndTooFewSamplesHoldNoPattern() {
    assertThat(new ToneDetector(samples, RATE_HZ).search(PATTERN)).isEmpty();
    assertThat(new ToneDetector(new Iq(5), RATE_HZ).search(PATTERN)).isEmpty();
    addNoise();
    assertThat(new ToneDetector(samples, RATE_HZ).search(PATTERN)).isEmpty();
  }

  private void addNoise() {
    Random random = new Random(2);
    for (int n = 0; n < samples.length(); n++) {
      samples.set(
          n, Math.sqrt(0.5) * random.nextGaussian(), Math.sqrt(0.5) * random.nextGaussian());
    }
  }

  private void addTone(double hz, double amplitude) {
    for (int n = 0; n < samples.length(); n++) {
      samples.re[n] += (float) (amplitude * Math.cos(2 * Math.PI * hz * n / RATE_HZ));
      samples.im[n] += (float) (amplitude * Math.sin(2 * Math.PI * hz * n / RATE_HZ));
    }
  }
}
