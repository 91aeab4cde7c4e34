package blocklock.dsp.standard.lte;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.standard.ForegroundCompilation;
import blocklock.dsp.standard.RadioPath;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(ForegroundCompilation.class)
class LteAllocationTest {
  @Test
  void aLockedCellAllocatesNothing() {
    int frames = 120;
    RadioPath path = new RadioPath(1.92e6, 1.92e6, -30, 0.01 * frames);
    for (Iq port : new LteTransmitter(301, false, false, 2).frames(0, frames + 1)) {
      path.add(port, 7777.4, 0, -41e3);
    }
    assertThat(path.noise(15).receiveWithoutAllocating(new Lte()).get("cells").toString())
        .containsPattern("mibs_good=1(19|20)");
  }
}
