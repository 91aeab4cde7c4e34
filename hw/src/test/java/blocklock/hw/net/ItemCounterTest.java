package blocklock.hw.net;

import static blocklock.hw.SampleSource.UNKNOWN_LOSS;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ItemCounterTest {
  private final ItemCounter counter = new ItemCounter();

  @Test
  void aLossOfVectorsIsCountedInSamples() {
    assertThat(counter.lostBefore(100, 3 * 40)).isZero();
    assertThat(counter.lostBefore(103, 5 * 40)).isZero();
    assertThat(counter.lostBefore(110, 40)).isEqualTo(2 * 40);
    assertThat(counter.lostBefore(111, 40)).isZero();
  }

  @Test
  void aLossBeforeTheLengthIsKnownHasNoCountAndARestartForgetsTheLength() {
    counter.lostBefore(100, 3 * 40);
    assertThat(counter.lostBefore(107, 40)).isEqualTo(UNKNOWN_LOSS);
    assertThat(counter.lostBefore(108, 40)).isZero();
    assertThat(counter.lostBefore(0, 10)).isEqualTo(UNKNOWN_LOSS);
    assertThat(counter.lostBefore(10, 10)).isZero();
  }
}
