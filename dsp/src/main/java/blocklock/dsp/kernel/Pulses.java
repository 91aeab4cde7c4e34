package blocklock.dsp.kernel;

/** The impulse responses that an {@link Interpolator} samples. */
final class Pulses {
  private Pulses() {}

  /** sin(πx) / πx, exactly zero at whole numbers other than 0. */
  static double sinc(double x) {
    if (x == Math.rint(x)) {
      return x == 0 ? 1 : 0;
    }
    return Math.sin(Math.PI * x) / (Math.PI * x);
  }

  /** Kaiser's window at a position from -1 to 1, unscaled, and zero outside. */
  static double kaiser(double position, double beta) {
    return Math.abs(position) > 1 ? 0 : besselI0(beta * Math.sqrt(1 - position * position));
  }

  /** The root-raised-cosine pulse of unit energy, at a time in symbols. */
  static double rootRaisedCosine(double time, double rolloff) {
    // Written as three sincs, which have none of the usual form's removable singularities.
    double flat = (1 - rolloff) * sinc((1 - rolloff) * time);
    double upper = sinc(rolloff * time + 0.25) * Math.cos(Math.PI * (time + 0.25));
    double lower = sinc(rolloff * time - 0.25) * Math.cos(Math.PI * (time - 0.25));
    return flat + rolloff * (upper + lower);
  }

  private static double besselI0(double x) {
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-9 * sum; k++) {
      term *= x * x / (4.0 * k * k);
      sum += term;
    }
    return sum;
  }
}
