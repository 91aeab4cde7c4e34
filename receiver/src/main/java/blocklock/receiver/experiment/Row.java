package blocklock.receiver.experiment;

/**
 * One result, with its 95% confidence interval. What does not apply or is not known is NaN.
 *
 * @param trials that gave an outcome; 0 for a figure that is worked out
 */
public record Row(Curve curve, double snrDb, double value, double low, double high, long trials) {
  static Row exact(Curve curve, double snrDb, double value) {
    return new Row(curve, snrDb, value, Double.NaN, Double.NaN, 0);
  }
}
