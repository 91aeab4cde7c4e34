package blocklock.receiver.experiment;

import blocklock.receiver.experiment.Metric.Kind;

/** The outcomes at one point of a curve. */
record Tally(long count, double sum, double sumOfSquares) {
  /** The normal distribution holds 95% within this many deviations. */
  private static final double Z = 1.96;

  static Tally of(double outcome) {
    return new Tally(1, outcome, outcome * outcome);
  }

  Tally plus(Tally other) {
    return new Tally(count + other.count, sum + other.sum, sumOfSquares + other.sumOfSquares);
  }

  Row row(Curve curve, double snrDb) {
    double mean = sum / count;
    Kind kind = curve.metric().kind();
    if (kind == Kind.SHARE) {
      // Wilson's interval, which stays honest when nothing or everything failed.
      double prior = Z * Z / count;
      double centre = (mean + prior / 2) / (1 + prior);
      double half = Z * Math.sqrt((mean * (1 - mean) + prior / 4) / count) / (1 + prior);
      double low = sum == 0 ? 0 : centre - half;
      return new Row(curve, snrDb, mean, low, sum == count ? 1 : centre + half, count);
    }
    // Outcomes that are all alike say nothing of their spread.
    double variance = (sumOfSquares - sum * mean) / (count - 1);
    double half = count > 1 && variance > 0 ? Z * Math.sqrt(variance / count) : Double.NaN;
    double low = Math.max(0, mean - half);
    return kind == Kind.MEAN
        ? new Row(curve, snrDb, mean, low, mean + half, count)
        : new Row(curve, snrDb, decibels(mean), decibels(low), decibels(mean + half), count);
  }

  private static double decibels(double power) {
    return 10 * Math.log10(power);
  }
}
