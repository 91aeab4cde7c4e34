package blocklock.hw;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QuantitiesTest {
  @ParameterizedTest
  @CsvSource({
    "2048000,2048000",
    "2.048e6,2048000",
    "1.001M,1001000",
    "250K,250000",
    "1 MS/s,1e6",
    "915mhz,915e6",
    "-12.5 kHz,-12500",
    "+.5G,5e8",
    "2.4Msps,2.4e6",
    "1_000,1000"
  })
  void readsWhatPeopleWrite(String text, double hertz) {
    assertThat(Quantities.parseHertz(text)).isEqualTo(hertz);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "M", "NaN", "1e999", "2,048M", "1 MB", "1f", "0x10"})
  void refusesAnythingElseWithExamples(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Quantities.parseHertz(text))
        .withMessageContaining("2.048M");
  }

  @Test
  void writesTheShortestPrefix() {
    assertThat(Quantities.formatHertz(222_064_000)).isEqualTo("222.064 MHz");
    assertThat(Quantities.formatHertz(0)).isEqualTo("0 Hz");
    assertThat(Quantities.formatRate(12_001)).isEqualTo("12.001 kS/s");
    assertThat(Quantities.formatFlag(-1000)).isEqualTo("-1k");
  }
}
