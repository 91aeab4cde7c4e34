package blocklock.receiver.profile;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import java.io.IOException;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class ReplayTest {
  private static final int GAP_AT = 700;
  private static final long GAP = 33;

  @Test
  void aLoopKeepsTheRecordingsGapsAndAnnouncesEachJoint() throws IOException {
    Replay replay = new Replay(new Ramp(1500), 1e6, () -> false);

    assertThat(replay.whole()).isTrue();
    assertThat(play(replay.loop(), 1500, 3000))
        .isEqualTo(Map.of(700, GAP, 1500, SampleSource.UNKNOWN_LOSS, 2200, GAP));
  }

  @Test
  void aLongStreamGoesOnFromItsSourceAfterTheHead() throws IOException {
    Replay replay = new Replay(new Ramp(9000), 1000, () -> false);
    SampleSource once = replay.once();

    assertThat(replay.whole()).isFalse();
    assertThat(replay.samples()).isBetween(2000L, 3000L);
    assertThat(play(once, 9000, 9000)).isEqualTo(Map.of(700, GAP));
    assertThat(once.read(new float[1], new float[1], 1)).isEqualTo(SampleSource.END);
  }

  @Test
  void anEmptyRecordingEndsEvenInALoop() throws IOException {
    SampleSource loop = new Replay(new Ramp(0), 1e6, () -> false).loop();

    assertThat(loop.read(new float[1], new float[1], 1)).isEqualTo(SampleSource.END);
  }

  /** Checks every sample, and returns the gaps by their place. */
  private static Map<Integer, Long> play(SampleSource source, int period, int total)
      throws IOException {
    Map<Integer, Long> gaps = new TreeMap<>();
    float[] re = new float[333];
    float[] im = new float[333];
    int at = 0;
    while (at < total) {
      int count = source.read(re, im, Math.min(re.length, total - at));
      assertThat(count).isPositive();
      if (source.lostBeforeLastRead() != 0) {
        gaps.put(at, source.lostBeforeLastRead());
      }
      for (int i = 0; i < count; i++, at++) {
        assertThat(new float[] {re[i], im[i]}).containsExactly(at % period, at % period + 1);
      }
    }
    return gaps;
  }

  /** Counts up, with one gap, and like a pipe does not tell its length. */
  private static final class Ramp implements SampleSource {
    private final int length;
    private int position;
    private long lost;

    Ramp(int length) {
      this.length = length;
    }

    @Override
    public StreamInfo info() {
      OptionalDouble none = OptionalDouble.empty();
      return new StreamInfo("ramp", none, none, 0, OptionalLong.empty(), false, false, false);
    }

    @Override
    public int read(float[] re, float[] im, int max) {
      int end = position < GAP_AT ? Math.min(GAP_AT, length) : length;
      int count = Math.min(max, end - position);
      lost = position == GAP_AT ? GAP : 0;
      for (int i = 0; i < count; i++) {
        re[i] = position++;
        im[i] = position;
      }
      return count == 0 ? END : count;
    }

    @Override
    public long lostBeforeLastRead() {
      return lost;
    }

    @Override
    public void close() {}
  }
}
