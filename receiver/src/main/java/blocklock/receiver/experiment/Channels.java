package blocklock.receiver.experiment;

import blocklock.dsp.kernel.Iq;
import java.util.Arrays;
import java.util.Random;

/** The impulse responses that the papers simulate. */
final class Channels {
  private Channels() {}

  /** Taps given as real and imaginary parts in turn, scaled to unit energy. */
  static Iq of(double... parts) {
    Iq taps = new Iq(parts.length / 2);
    for (int k = 0; k < taps.length(); k++) {
      taps.set(k, parts[2 * k], parts[2 * k + 1]);
    }
    return normalized(taps);
  }

  /** The response of unit energy whose zeros are given as real and imaginary parts in turn. */
  static Iq withZeros(double... zeros) {
    double[] parts = new double[zeros.length + 2];
    parts[0] = 1;
    for (int z = 0; z < zeros.length; z += 2) {
      for (int at = z + 2; at > 0; at -= 2) {
        parts[at] -= zeros[z] * parts[at - 2] - zeros[z + 1] * parts[at - 1];
        parts[at + 1] -= zeros[z] * parts[at - 1] + zeros[z + 1] * parts[at - 2];
      }
    }
    return of(parts);
  }

  /** Independent Rayleigh taps with these relative powers, and unit energy on average. */
  static Iq rayleigh(Random random, double... profileDb) {
    double[] powers = Arrays.stream(profileDb).map(db -> Math.pow(10, db / 10)).toArray();
    double total = Arrays.stream(powers).sum();
    Iq taps = new Iq(powers.length);
    for (int k = 0; k < powers.length; k++) {
      double deviation = Math.sqrt(powers[k] / total / 2);
      taps.set(k, random.nextGaussian(0, deviation), random.nextGaussian(0, deviation));
    }
    return taps;
  }

  static Iq normalized(Iq taps) {
    double scale = 1 / Math.sqrt(taps.length() * taps.meanPower(0, taps.length()));
    Iq scaled = new Iq(taps.length());
    for (int k = 0; k < taps.length(); k++) {
      scaled.set(k, scale * taps.re[k], scale * taps.im[k]);
    }
    return scaled;
  }
}
