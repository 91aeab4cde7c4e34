package blocklock.receiver.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FrequencyConverterTest {
  @ParameterizedTest
  @CsvSource({
    "5A, 174.928",
    "5d, 180.064",
    "6A, 181.936",
    "8C, 199.360",
    "10N, 210.096",
    "11D, 222.064",
    "11N, 217.088",
    "12C, 227.360",
    "13A, 230.784",
    "13C, 234.208",
    "13D, 235.776",
    "13F, 239.200",
    "12M, 12",
    "1G, 1000",
    "10k, 0.01"
  })
  void channelsAndPlainFrequenciesAreRead(String text, double megahertz) {
    assertThat(new FrequencyConverter().convert(text)).isCloseTo(megahertz * 1e6, within(1e-3));
  }

  @ParameterizedTest
  @ValueSource(strings = {"4A", "12E", "14A", "9N", "13N"})
  void aChannelThatDoesNotExistIsRefused(String text) {
    assertThatThrownBy(() -> new FrequencyConverter().convert(text))
        .hasMessageContaining("Band III has no channel " + text);
  }
}
