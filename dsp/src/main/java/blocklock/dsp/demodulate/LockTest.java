package blocklock.dsp.demodulate;

import java.util.Arrays;

/**
 * The lock test: a CUSUM (Page, 1954) on each of a few statistics. Each block's evidence is the
 * log-likelihood ratio of a lost lock to a good one, so a good lock runs for some {@code
 * exp(threshold)} blocks between false alarms.
 */
final class LockTest {
  private final double suspectAbove;
  private final double lostAbove;
  private final double[] sums;

  LockTest(int statistics, double suspectAbove, double lostAbove) {
    this.suspectAbove = suspectAbove;
    this.lostAbove = lostAbove;
    sums = new double[statistics];
  }

  void reset() {
    Arrays.fill(sums, 0);
  }

  void add(int statistic, double evidence) {
    sums[statistic] = Math.max(0, sums[statistic] + evidence);
  }

  Verdict verdict() {
    double worst = 0;
    for (double sum : sums) {
      worst = Math.max(worst, sum);
    }
    return worst <= suspectAbove
        ? Verdict.TRUSTED
        : worst <= lostAbove ? Verdict.SUSPECT : Verdict.LOST;
  }
}
