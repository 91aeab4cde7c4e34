package blocklock.receiver.page;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.Waveform;
import java.util.List;
import org.junit.jupiter.api.Test;

class DiagnosisTest {
  private static final double RATE_HZ = 2e6;

  private static Waveform ofdm(int size, int guard) {
    return Waveform.builder(size, guard)
        .scheme(Waveform.Scheme.OFDM)
        .rate(RATE_HZ / 2)
        .carriers(List.of(new Waveform.CarrierRange(-size / 3, size / 3)))
        .build();
  }

  private static String hint(Waveform sent, double snrDb, double cfoHz) {
    Impairments link = Impairments.builder().snrDb(snrDb).cfoHz(cfoHz).build();
    Iq samples = new Transmission(sent, link, RATE_HZ, 200, 1).readAll();
    return Diagnosis.of(samples, new Tuning(ofdm(64, 16), RATE_HZ, 0));
  }

  @Test
  void noiseIsNoSignal() {
    assertThat(hint(ofdm(64, 16), -60, 0)).startsWith("No signal");
  }

  @Test
  void anotherBlockSizeIsGivenInTheWaveformsSamples() {
    assertThat(hint(ofdm(128, 32), 20, 0))
        .contains("blocks of 128 samples with a prefix of 32", "has 64 with a prefix of 16");
  }

  @Test
  void theRightGuardLeavesTheSymbolsToBlame() {
    assertThat(hint(ofdm(64, 16), 20, 0)).contains("the symbols cannot be read");
  }

  @Test
  void aSignalOutOfReachIsPointedTo() {
    assertThat(hint(ofdm(64, 16), 20, 300e3)).containsPattern("about (29|30|31)\\d(\\.\\d)? kHz");
  }
}
