package blocklock.receiver.scan;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.scan.Candidate;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.Scheme;
import java.util.OptionalDouble;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GridsTest {
  @ParameterizedTest
  @CsvSource({
    "19.2e6,1280,1371.4,lte",
    "20e6,64,80,wifi",
    "2.4e6,2400,2990.6,dab",
    "48e3,448,800,drm",
    "10e6,10240,10560,dvbt",
    "1e6,64,80,none",
    "20e6,64,76,none"
  })
  void aGridIsKnownByItsTimes(double rateHz, double block, double period, String name) {
    var none = OptionalDouble.empty();
    var found = new Candidate(Guard.CP, period, block, 1, 1, 1, none, Scheme.OFDM, none);
    assertThat(Grids.standardOf(found, rateHz).orElse("none")).isEqualTo(name);
  }
}
