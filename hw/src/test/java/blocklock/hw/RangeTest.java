package blocklock.hw;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RangeTest {
  private static final List<Range> OFFERED =
      List.of(new Range(4e6, 8e6, 2e6), new Range(250e3, 250e3, 0), new Range(1e6, 3e6, 0));

  @ParameterizedTest
  @CsvSource({
    "48e3, 250e3",
    "250e3, 250e3",
    "251e3, 1e6",
    "2.048e6, 2.048e6",
    "5e6, 6e6",
    "9e6, 8e6"
  })
  void picksWhatIsWantedOrElseTheLowestAboveIt(double wanted, double picked) {
    assertThat(Range.pick(OFFERED, wanted)).isEqualTo(picked);
  }

  @Test
  void aRefusalSaysWhatIsOffered() {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> Range.require(List.of(new Range(0, 49.6, 0)), "gain", 50, Range::decibels))
        .withMessage("the gain cannot be 50 dB: this radio offers 0 dB to 49.6 dB");
  }
}
