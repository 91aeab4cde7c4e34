package blocklock.receiver.profile;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.receiver.pipeline.Threading;
import blocklock.receiver.pipeline.Threading.Wait;
import blocklock.receiver.profile.Comparison.Trial;
import org.junit.jupiter.api.Test;

class ComparisonTest {
  private static final Threading GIVEN = new Threading(1, Wait.BLOCKING, 4096);

  /** Spinning and small slots are quick, but the smallest drop; two threads are best. */
  private static Trial model(Threading threading) {
    double p99 =
        (threading.waiting() == Wait.SPINNING ? 10 : threading.waiting() == Wait.SLEEPING ? 50 : 90)
            + 5 * Math.abs(threading.threads() - 2)
            + threading.slotSamples() / 1e3;
    return new Trial(threading, 1, p99, threading.slotSamples() < 1000 ? 7 : 0, 1);
  }

  @Test
  void theShortestTailWinsAmongThoseThatDropNothing() {
    Comparison comparison = Comparison.search(GIVEN, 8, ComparisonTest::model, () -> false);

    assertThat(Comparison.flags(comparison.best()))
        .isEqualTo("--threads 2 --wait spinning --slot-size 1024");
    assertThat(comparison.trials()).hasSize(15);
    assertThat(comparison.skipped()).isEmpty();
  }

  @Test
  void layoutsThatWouldSpinOnTooFewCoresAreNotRun() {
    Comparison comparison = Comparison.search(GIVEN, 2, ComparisonTest::model, () -> false);

    assertThat(comparison.best()).isEqualTo(new Threading(1, Wait.SPINNING, 1024));
    assertThat(comparison.skipped()).hasSize(4).allMatch(threading -> threading.threads() > 1);
    assertThat(comparison.trials()).noneMatch(t -> comparison.skipped().contains(t.threading()));
  }

  @Test
  void trialsWithNoSteadyStateDecideNothing() {
    Comparison comparison =
        Comparison.search(GIVEN, 2, t -> new Trial(t, Double.NaN, Double.NaN, 0, 1), () -> false);

    assertThat(comparison.decided()).isFalse();
  }

  @Test
  void stagesOnOneThreadAddUpAndThreadsShareTheCores() {
    assertThat(Capacity.limitingLoad(1, 4, 3, 1, 8)).isEqualTo(8);
    assertThat(Capacity.limitingLoad(1, 4, 3, 2, 8)).isEqualTo(5);
    assertThat(Capacity.limitingLoad(1, 4, 3, 3, 8)).isEqualTo(4);
    assertThat(Capacity.limitingLoad(1, 4, 3, 3, 1)).isEqualTo(8);
  }
}
