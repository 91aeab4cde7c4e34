package blocklock.receiver.diagnose;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.kernel.Iq;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoudestStretchTest {
  @ParameterizedTest
  @ValueSource(ints = {1 << 15, 1 << 21})
  void aSignalBetweenQuietTimesIsWhatItKeeps(int length) {
    LoudestStretch stretch = new LoudestStretch(length);
    Iq chunk = new Iq(4096);
    for (float level : new float[] {1, 1, 5, 5, 5, 1, 1}) {
      Arrays.fill(chunk.re, level);
      for (int done = 0; done < length; done += chunk.length()) {
        stretch.accept(chunk, chunk.length(), 0);
      }
    }
    assertThat(stretch.takeLast().orElseThrow().meanPower(0, length)).isEqualTo(25);
  }
}
