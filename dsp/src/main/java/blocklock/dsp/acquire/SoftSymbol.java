package blocklock.dsp.acquire;

import blocklock.dsp.waveform.Constellation;
import java.util.Map;
import java.util.TreeMap;

/** The mean and variance of a symbol, given an observation of it in Gaussian noise. */
final class SoftSymbol {
  /** Beyond this log-likelihood ratio the less likely point counts for nothing. */
  private static final double CERTAIN = 9.9;

  private final int levels;
  private final double half;
  private final boolean real;
  private final double[] radii;
  private final double[] shares;
  private double re;
  private double im;
  private double variance;

  SoftSymbol(Constellation constellation) {
    levels = constellation.levels();
    half = constellation.halfSpacing();
    real = constellation == Constellation.BPSK;
    Map<Integer, Integer> rings = new TreeMap<>();
    for (int i = 1; i < levels; i += 2) {
      for (int q = 1; q < levels; q += 2) {
        rings.merge(i * i + (real ? 0 : q * q), 1, Integer::sum);
      }
    }
    radii = rings.keySet().stream().mapToDouble(square -> half * Math.sqrt(square)).toArray();
    shares = rings.values().stream().mapToDouble(points -> points).toArray();
  }

  double re() {
    return re;
  }

  double im() {
    return im;
  }

  double variance() {
    return variance;
  }

  /** The turns that map the constellation onto itself. */
  int symmetry() {
    return real ? 2 : 4;
  }

  /** Takes the nearest point. */
  void decide(double seenRe, double seenIm) {
    re = nearest(seenRe);
    im = real ? 0 : nearest(seenIm);
    variance = 0;
  }

  /** Weighs the two nearest levels on each axis. */
  void weigh(double seenRe, double seenIm, double noise) {
    variance = 0;
    re = weighAxis(seenRe, noise);
    im = real ? 0 : weighAxis(seenIm, noise);
  }

  /** Weighs the constellation's rings, for a symbol whose carrier phase is unknown. */
  void weighRings(double seenRe, double seenIm, double noise) {
    double seen = Math.sqrt(seenRe * seenRe + seenIm * seenIm) + 1e-12;
    double total = 0;
    double mean = 0;
    double square = 0;
    for (int ring = 0; ring < radii.length; ring++) {
      double radius = radii[ring];
      double x = 2 * radius * seen / noise;
      // The Rice density, with I0(x) close to exp(x) / sqrt(1 + 2 pi x).
      double weight =
          radii.length == 1
              ? 1
              : shares[ring]
                  * Math.exp(-Math.min(200, (seen - radius) * (seen - radius) / noise))
                  / Math.sqrt(1 + 2 * Math.PI * x);
      total += weight;
      // Amos's (1974) bound on I1(x) / I0(x).
      mean += weight * radius * x / (0.5 + Math.sqrt(2.25 + x * x));
      square += weight * radius * radius;
    }
    mean /= total;
    re = mean * seenRe / seen;
    im = mean * seenIm / seen;
    variance = square / total - mean * mean;
  }

  private double nearest(double seen) {
    double level = 2 * Math.floor(seen / (2 * half)) + 1;
    return half * Math.max(1 - levels, Math.min(levels - 1, level));
  }

  private double weighAxis(double seen, double noise) {
    double boundary =
        levels == 2
            ? 0
            : half * Math.max(2 - levels, Math.min(levels - 2, 2 * Math.rint(seen / (2 * half))));
    double ratio = 4 * half * (seen - boundary) / noise;
    if (Math.abs(ratio) > CERTAIN) {
      return boundary + Math.copySign(half, ratio);
    }
    // Lambert's continued fraction for tanh(ratio / 2), good to 1e-4 here and faster than exp.
    double square = ratio * ratio / 4;
    double lean =
        ratio
            / 2
            * (135135 + square * (17325 + square * (378 + square)))
            / (135135 + square * (62370 + square * (3150 + square * 28)));
    variance += half * half * (1 - lean * lean);
    return boundary + half * lean;
  }
}
