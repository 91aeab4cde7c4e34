package blocklock.dsp.scan;

import java.util.Arrays;

/**
 * The rectangular dip that best fits a circular profile.
 *
 * @param level outside the dip
 * @param depth below that level
 * @param fit the share of the profile's variance that the dip explains
 * @param sineFit the share that one cycle of a sine explains
 */
record Dip(int start, int length, double level, double depth, double fit, double sineFit) {
  private static final int MOST_POINTS = 512;
  private static final double LEAST_FIT = 0.5;

  /** Whether the profile is more a rectangle than a wave or noise. */
  boolean rectangular() {
    return fit > Math.max(LEAST_FIT, sineFit);
  }

  /** A profile short enough to fit, with noise and the ripple of single symbols averaged away. */
  static double[] coarse(double[] profile, double blur) {
    int size = Math.min(MOST_POINTS, profile.length);
    double[] points = new double[size];
    Arrays.setAll(
        points,
        i ->
            Arrays.stream(profile, i * profile.length / size, (i + 1) * profile.length / size)
                .average()
                .orElseThrow());
    return Series.smoothCircle(points, (int) (blur * size / profile.length));
  }

  /** Takes time in the square of the profile's length. */
  static Dip in(double[] profile) {
    int size = profile.length;
    double mean = Arrays.stream(profile).average().orElseThrow();
    double variance = Arrays.stream(profile).map(p -> (p - mean) * (p - mean)).sum();
    double sineRe = 0;
    double sineIm = 0;
    for (int i = 0; i < size; i++) {
      sineRe += profile[i] * Math.cos(2 * Math.PI * i / size);
      sineIm += profile[i] * Math.sin(2 * Math.PI * i / size);
    }
    double sineFit = 2 * (sineRe * sineRe + sineIm * sineIm) / size / variance;
    Dip best = new Dip(0, 1, mean, 0, 0, sineFit);
    for (int start = 0; start < size; start++) {
      double lack = 0;
      for (int length = 1; length < size; length++) {
        lack += mean - profile[(start + length - 1) % size];
        double depth = lack * size / length / (size - length);
        if (lack > 0 && lack * depth / variance > best.fit) {
          best =
              new Dip(
                  start,
                  length,
                  mean + lack / (size - length),
                  depth,
                  lack * depth / variance,
                  sineFit);
        }
      }
    }
    return best;
  }
}
