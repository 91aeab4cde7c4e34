package blocklock.dsp.standard.drm;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.standard.ForegroundCompilation;
import blocklock.dsp.standard.RadioPath;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(ForegroundCompilation.class)
class DrmAllocationTest {
  @Test
  void aLockedStationAllocatesNothing() {
    int frames = 150;
    Iq sent = new DrmTransmitter(Mode.B, 3).samples(frames);
    RadioPath path = new RadioPath(DrmTransmitter.RATE_HZ, 12_000, 30, 0.4 * frames);
    path.add(sent, 0, 0, -286).add(sent, -60, -6, -285.7).noise(25);
    assertThat((long) path.receiveWithoutAllocating(new Drm()).get("facs_good"))
        .isGreaterThanOrEqualTo(frames - 2);
  }
}
