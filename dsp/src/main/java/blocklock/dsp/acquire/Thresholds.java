package blocklock.dsp.acquire;

/** Detection thresholds from false-alarm rates. */
public final class Thresholds {
  private Thresholds() {}

  /**
   * What the mean of {@code count} powers of complex Gaussian noise, each of mean 1, exceeds with
   * at most this chance. It solves the Chernoff bound {@code count (x - 1 - ln x) = -ln chance}.
   */
  public static double meanOfPowers(int count, double chance) {
    double excess = -Math.log(chance) / count;
    double x = 2 + 2 * excess;
    for (int i = 0; i < 8; i++) {
      x -= (x - 1 - Math.log(x) - excess) / (1 - 1 / x);
    }
    return x;
  }
}
