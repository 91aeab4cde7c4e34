package blocklock.dsp.channel;

/** A Kalman filter on an angle and on its change from block to block, both of which may wander. */
final class Drift {
  private final double angleNoise;
  private final double rateNoise;
  private double angle;
  private double rate;
  private double angleVariance;
  private double covariance;
  private double rateVariance;

  /** Takes the deviations of the steps that the angle and its rate make in a block. */
  Drift(double angleStep, double rateStep) {
    angleNoise = angleStep * angleStep;
    rateNoise = rateStep * rateStep;
  }

  /** Starts from an angle that was exact {@code blocks} ago, and a rate of this variance. */
  void start(double angle, double rate, double variance, double blocks) {
    this.angle = angle;
    this.rate = rate;
    angleVariance = variance * blocks * blocks;
    covariance = variance * blocks;
    rateVariance = variance;
  }

  double angle() {
    return angle;
  }

  double rate() {
    return rate;
  }

  /** Moves on by a block. */
  void predict() {
    angle += rate;
    angleVariance += 2 * covariance + rateVariance + angleNoise;
    covariance += rateVariance;
    rateVariance += rateNoise;
  }

  /**
   * Takes a measurement.
   *
   * @param score its distance from the angle, times its information
   * @param information the inverse of its variance; 0 if it says nothing
   */
  void correct(double score, double information) {
    double kept = 1 / (1 + angleVariance * information);
    angle += angleVariance * kept * score;
    rate += covariance * kept * score;
    rateVariance -= covariance * covariance * kept * information;
    covariance *= kept;
    angleVariance *= kept;
  }

  /** Allows for a known change. */
  void move(double byAngle, double byRate) {
    angle += byAngle;
    rate += byRate;
  }
}
