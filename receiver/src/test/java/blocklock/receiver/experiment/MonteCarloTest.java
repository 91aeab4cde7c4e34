package blocklock.receiver.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.receiver.experiment.Metric.Kind;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Expected values are a separate implementation's, or the papers'. */
class MonteCarloTest {
  @Test
  void resultsDependOnTheSeedAndNotOnTheThreadsOrTheOtherSnrs() {
    var run = new MonteCarlo(new DdstExperiment(), List.of(0.0, 10.0), 23, 5);
    List<Row> rows = run.run(1, share -> {});
    assertThat(run.run(3, share -> {})).isEqualTo(rows);
    assertThat(find(rows, "sync-1-block", "ddst P=7").trials()).isEqualTo(23);
    assertThat(rows)
        .containsAll(new MonteCarlo(run.experiment(), List.of(10.0), 23, 5).run(2, share -> {}));
    assertThat(new MonteCarlo(run.experiment(), run.snrsDb(), 23, 6).run(2, share -> {}))
        .isNotEqualTo(rows);
  }

  @Test
  void intervalsAreWilsonsForSharesAndNormalForMeans() {
    Row share = new Tally(100, 0, 0).row(new Curve("s", "m", Metric.SYNC_ERRORS), 0);
    assertThat(share.low()).isZero();
    assertThat(share.high()).isCloseTo(0.0370, within(1e-4));
    Tally tally = Stream.of(9.0, 10.0, 11.0).map(Tally::of).reduce(Tally::plus).orElseThrow();
    Row mean = tally.row(new Curve("s", "m", new Metric("k", "l", Kind.MEAN_DB)), 0);
    assertThat(mean.value()).isCloseTo(10, within(1e-9));
    assertThat(mean.high()).isCloseTo(10 * Math.log10(10 + 1.96 / Math.sqrt(3)), within(1e-9));
  }

  @Test
  void rankZpOnRayleighChannelsAgreesWithTheReference() {
    List<Row> rows = run(RankExperiment.zeroPadding(), 10, 60);
    assertCovers(find(rows, "rayleigh-4", "rank-zp Q=1"), 0.877);
    assertCovers(find(rows, "rayleigh-4", "rank-zp Q=2"), 0.223);
    assertCovers(find(rows, "minimum-phase", "rank-zp Q=3"), 0.995);
  }

  @Test
  void ddstAgreesWithTheReference() {
    List<Row> rows = run(new DdstExperiment(), 10, 150);
    assertCovers(find(rows, "sync-1-block", "ddst P=7"), 0.674);
    assertCovers(find(rows, "sync-1-block", "ddst P=19"), 0.119);
    assertCovers(find(rows, "channel-when-synchronized", "ddst P=57"), -23.4);
    assertThat(find(rows, "ber-1-block", "ddst P=57").value()).isBetween(1e-4, 0.05);
  }

  @Test
  void periodicModulationAgreesWithTheReferenceAndTableOne() {
    List<Row> rows = run(new PeriodicModulationExperiment(), 10, 20);
    assertCovers(find(rows, "channel-a-50-blocks", "floor=0.6"), -20.9);
    assertCovers(find(rows, "channel-b-300-blocks", "floor=0.9"), -21.7);
    assertThat(find(rows, "channel-a-ber", "floor=0.9").value())
        .isLessThan(find(rows, "channel-a-ber", "floor=0.2").value() / 2);
    // The paper's single-carrier entries include 0.97 dB for its pulses.
    assertThat(find(rows, "papr-16qam", "floor=0.8").value()).isCloseTo(12.10 - 0.97, within(0.02));
    assertThat(find(rows, "papr-256qam", "ofdm").value()).isCloseTo(19.28, within(0.01));
  }

  @Test
  void theCorrelatorsReachTheBoundAndTooManyTapsErrEarly() {
    List<Row> rows = run(new CorrelatorExperiment(), 0, 30);
    double bound = find(rows, "single-path-carrier", "cramer-rao").value();
    assertCovers(find(rows, "single-path-carrier", "van-de-beek"), bound);
    assertThat(find(rows, "single-path-timing", "cml").value()).isZero();
    assertCovers(find(rows, "rural-area-timing", "uml-multipath taps=8"), 7.1);
  }

  @Test
  void theFilterBankEstimatorsFindFractionalDelays() {
    List<Row> rows = run(new FilterBankExperiment(), 20, 10);
    // Whole samples alone would leave 1/12.
    assertThat(find(rows, "fmt-timing", "default").value()).isLessThan(0.02);
    assertThat(find(rows, "cp-ofdm-timing", "cml").value()).isLessThan(0.04);
    // A guess would have 0.05.
    for (String format : List.of("fmt", "oqam", "cp-ofdm")) {
      assertThat(find(rows, format + "-carrier", "cml").value()).isLessThan(0.005);
      assertThat(find(rows, format + "-carrier", "uml").value()).isLessThan(0.005);
    }
  }

  /** Within twice the 95% interval, which is some four standard errors. */
  private static void assertCovers(Row row, double expected) {
    assertThat(expected)
        .as("%s", row)
        .isBetween(2 * row.low() - row.value(), 2 * row.high() - row.value());
  }

  private static List<Row> run(Experiment experiment, double snrDb, int trials) {
    return new MonteCarlo(experiment, List.of(snrDb), trials, 1).run(2, share -> {});
  }

  private static Row find(List<Row> rows, String scenario, String method) {
    return rows.stream()
        .filter(
            row -> row.curve().scenario().equals(scenario) && row.curve().method().equals(method))
        .findFirst()
        .orElseThrow();
  }
}
