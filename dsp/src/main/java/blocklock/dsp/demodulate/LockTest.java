package blocklock.dsp.demodulate;

import java.util.Arrays;

/**
 * The lock test: a CUSUM (Page, 1954) on each of a few statistics. Each block's evidence is the
 * log-likelihood ratio of a lost lock to a good one, so a good lock runs for some {@code
 * exp(threshold)} blocks between false alarms.
 */
final class LockTest {
  /** The blocks that may be held back at a time. */
  static final int HELD_BLOCKS = 16;

  /** A good lock raises an alarm once in some 400 blocks, and is lost once in 10^12. */
  static final double SUSPECT = 6;

  private static final double LOST = 28;

  /** No single block proves a loss, since an impulse may hit it, and none clears an alarm. */
  private static final double MOST_EVIDENCE = 8;

  private static final double MOST_CREDIT = 4;

  private final double suspectAbove;
  private final double lostAbove;
  private final double[] sums;

  LockTest(int statistics, double suspectAbove, double lostAbove) {
    this.suspectAbove = suspectAbove;
    this.lostAbove = lostAbove;
    sums = new double[statistics];
  }

  /** With the thresholds for evidence in nats. */
  static LockTest ofLikelihoods(int statistics) {
    return new LockTest(statistics, SUSPECT, LOST);
  }

  /** Bounds a block's evidence. NaN, which a wild input can make of anything, is the worst. */
  static double limit(double evidence) {
    return evidence < MOST_EVIDENCE ? Math.max(-MOST_CREDIT, evidence) : MOST_EVIDENCE;
  }

  void reset() {
    Arrays.fill(sums, 0);
  }

  void add(int statistic, double evidence) {
    // Math.max of doubles costs several times as much.
    double sum = sums[statistic] + evidence;
    sums[statistic] = sum < 0 ? 0 : sum;
  }

  Verdict verdict() {
    double worst = 0;
    for (double sum : sums) {
      worst = sum <= worst ? worst : sum;
    }
    return worst <= suspectAbove
        ? Verdict.TRUSTED
        : worst <= lostAbove ? Verdict.SUSPECT : Verdict.LOST;
  }
}
