package blocklock.dsp.kernel;

import java.util.Random;

/** Inputs and an error measure for the tests of the FFT and the interpolator. */
final class TestSignals {
  private TestSignals() {}

  static Iq noise(int length, long seed) {
    Random random = new Random(seed);
    Iq noise = new Iq(length);
    for (int i = 0; i < length; i++) {
      noise.set(i, random.nextGaussian(), random.nextGaussian());
    }
    return noise;
  }

  /** A complex tone, sampled at firstTime + i * step. */
  static Iq tone(double cyclesPerSample, double firstTime, double step, int length) {
    Iq tone = new Iq(length);
    for (int i = 0; i < length; i++) {
      double angle = 2 * Math.PI * cyclesPerSample * (firstTime + i * step);
      tone.set(i, Math.cos(angle), Math.sin(angle));
    }
    return tone;
  }

  /** The power of the difference over the power expected. */
  static double errorDb(Iq actual, Iq expected) {
    Iq error = new Iq(expected.length());
    for (int i = 0; i < error.length(); i++) {
      error.set(i, actual.re[i] - expected.re[i], actual.im[i] - expected.im[i]);
    }
    return 10
        * Math.log10(error.meanPower(0, error.length()) / expected.meanPower(0, error.length()));
  }
}
