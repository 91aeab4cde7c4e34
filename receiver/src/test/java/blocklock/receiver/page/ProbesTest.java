package blocklock.receiver.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.kernel.Iq;
import blocklock.hw.StreamInfo;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProbesTest {
  private static final StreamInfo STREAM =
      new StreamInfo(
          "",
          OptionalDouble.empty(),
          OptionalDouble.empty(),
          0,
          OptionalLong.of(1000),
          false,
          false,
          false);
  private static final Pace EVERY_HUNDRED = new Pace(STREAM, 1, 10, 100);

  /** Each sample's value is its index. */
  private static void feed(SampleProbe probe, int from, int to, int chunk) {
    Iq samples = new Iq(chunk);
    for (int first = from; first < to; first += chunk) {
      for (int i = 0; i < chunk; i++) {
        samples.re[i] = first + i;
      }
      probe.accept(samples, Math.min(chunk, to - first), 0);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 1000})
  void runsAreCopiedWholeAndOnlyWhileTheReaderLeavesRoom(int chunk) {
    SampleProbe probe = new SampleProbe(STREAM, EVERY_HUNDRED, 3, 30);
    List<Long> starts = new ArrayList<>();
    for (int from : new int[] {0, 550}) {
      feed(probe, from, from + 550, chunk);
      probe.take(
          (run, start) -> {
            starts.add(start);
            for (int i = 0; i < run.length(); i++) {
              assertThat(run.re[i]).isEqualTo((float) (start + i));
            }
          });
    }
    assertThat(starts).containsExactly(0L, 100L, 200L, 550L, 650L, 750L);
  }

  @Test
  void aRingKeepsOnlyItsLatestRows() {
    RowRing ring = new RowRing(3);
    for (int i = 0; i < 10; i++) {
      ring.add(i, 2 * i, 0);
    }
    assertThat(ring.rows()).extracting(RowRing.Row::first).containsExactly(14.0, 16.0, 18.0);
  }

  @Test
  void aLockThatReachesBackStillFollowsTheLossBeforeIt() {
    RowRing locks = new RowRing(3);
    locks.add(0, 1, 0);
    locks.add(500, 0, 0);
    locks.add(499, 1, 0);
    assertThat(new Events(1, locks).view(1000))
        .extracting(event -> event.get("text"))
        .containsExactly("Locked", "Lock lost", "Locked");
  }

  @Test
  void copyingAllocatesNothing() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    SampleProbe samples = new SampleProbe(STREAM, EVERY_HUNDRED, 3, 30);
    BlockProbe blocks = new BlockProbe(EVERY_HUNDRED, 1024);
    Iq chunk = new Iq(64);
    Block block = new Block(1024);
    List<Iq> copies = new ArrayList<>();
    long allocated = 0;
    for (int round = -10; round < 300; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      samples.accept(chunk, 64, 0);
      block.startSample += 64;
      blocks.accept(block);
      blocks.lockChanged(round % 2 == 0, round);
      allocated += round < 0 ? 0 : threads.getCurrentThreadAllocatedBytes() - before;
      samples.take((run, start) -> copies.add(run));
      blocks.take(copies::add);
    }
    assertThat(copies).hasSizeGreaterThan(250);
    assertThat(allocated).isZero();
  }

  @Test
  void aToneShowsAtItsFrequencyAndLevelDespiteASampleThatIsNoNumber() {
    Iq tone = new Iq(4096);
    for (int i = 0; i < tone.length(); i++) {
      tone.set(i, 0.1 * Math.cos(Math.PI * i / 4), 0.1 * Math.sin(Math.PI * i / 4));
    }
    tone.re[1000] = Float.NaN;
    Waterfall waterfall = new Waterfall(1e6);
    waterfall.add(tone, 0);
    List<?> db = (List<?>) waterfall.view(0).get("db");
    assertThat((Double) db.get(Waterfall.BINS * 5 / 8)).isCloseTo(-20, within(0.15));
    assertThat(waterfall.levelDb()).isCloseTo(-20, within(0.15));
  }
}
