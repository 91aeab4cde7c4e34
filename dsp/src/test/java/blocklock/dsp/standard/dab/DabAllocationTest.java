package blocklock.dsp.standard.dab;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.standard.ForegroundCompilation;
import blocklock.dsp.standard.RadioPath;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(ForegroundCompilation.class)
class DabAllocationTest {
  @Test
  void aLockedEnsembleAllocatesNothing() {
    double rate = 2.048e6;
    int frames = 30;
    Dab dab = new Dab((bytes, offset, count) -> {});
    var data = new DabTransmitter(1000, EnsembleDecoderTest.THREE);
    Impairments plain = Impairments.builder().amplitude(1).build();
    Iq sent = new Transmission(dab.outline(), plain, rate, 76L * frames, 1, data).readAll();
    RadioPath path = new RadioPath(rate, rate, 30, sent.length() / rate);
    path.add(sent, 0, 0, 5300).add(sent, -40, -6, 5300).noise(20);
    assertThat((long) path.receiveWithoutAllocating(dab).get("fibs_good"))
        .isGreaterThanOrEqualTo(12L * (frames - 1));
  }
}
