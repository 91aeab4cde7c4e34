package blocklock.receiver.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;

class RateMeterTest {
  /** Buffers that come up to one of their own lengths late, after a burst of old ones. */
  private static double measured(double trueHz, int buffer, double seconds) {
    RateMeter meter = new RateMeter(2.4e6);
    Random random = new Random(1);
    for (int old = 0; old < 15; old++) {
      meter.add(buffer, old);
    }
    for (int i = 1; i * (double) buffer < seconds * trueHz; i++) {
      meter.add(buffer, (long) (1e9 * (i + random.nextDouble()) * buffer / trueHz));
    }
    return meter.otherRateHz();
  }

  @Test
  void anotherRateIsMeasured() {
    assertThat(measured(2.048e6, 16384, 2)).isCloseTo(2.048e6, within(2e4));
    assertThat(measured(10e6, 16384, 1)).isCloseTo(10e6, within(1e5));
  }

  @Test
  void theClaimedRateIsNeverDoubtedHoweverItIsBuffered() {
    for (int buffer = 1024; buffer <= 1 << 20; buffer *= 4) {
      for (double seconds = 0.1; seconds < 8; seconds *= 1.3) {
        assertThat(measured(2.4e6 * (1 + 1e-4), buffer, seconds)).isNaN();
      }
    }
  }
}
