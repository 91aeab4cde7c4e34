package blocklock.hw.soapy;

import static blocklock.hw.SampleSource.UNKNOWN_LOSS;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LossCounterTest {
  private static final double RATE_HZ = 2.4e6;
  private static final int READ = 1000;

  private final LossCounter counter = new LossCounter(RATE_HZ, 4096);
  private long index;

  /** Reads after a jump in the radio's clock, which started in 2023 as some do. */
  private long readAfter(long jump) {
    long timeNs = 1_700_000_000_000_000_000L + Math.round((index + jump) / RATE_HZ * 1e9);
    index += jump + READ;
    return counter.before(READ, timeNs);
  }

  private void earnTrust() {
    for (int i = 0; i < 12; i++) {
      assertThat(readAfter(0)).isZero();
    }
  }

  @Test
  void countsGapsToTheSampleWhetherAnnouncedOrNot() {
    earnTrust();
    counter.overflow();
    assertThat(readAfter(12_345)).isEqualTo(12_345);
    assertThat(readAfter(1)).isEqualTo(1);
    assertThat(readAfter(0)).isZero();
  }

  @Test
  void anOverflowBeforeTheClockIsTrustedHasNoCount() {
    readAfter(0);
    counter.overflow();
    assertThat(readAfter(500)).isEqualTo(UNKNOWN_LOSS);
  }

  @Test
  void anOverflowThatTheClockDoesNotShowIsStillAGap() {
    earnTrust();
    counter.overflow();
    assertThat(readAfter(0)).isEqualTo(UNKNOWN_LOSS);
  }

  @Test
  void aClockThatIsSetLosesNoSamples() {
    earnTrust();
    assertThat(readAfter(-5000)).isZero();
    earnTrust();
    assertThat(readAfter((long) (3600 * RATE_HZ))).isZero();
  }
}
