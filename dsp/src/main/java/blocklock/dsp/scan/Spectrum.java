package blocklock.dsp.scan;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import java.util.Arrays;

/**
 * Periodograms of segments, averaged. A line of amplitude c reads c squared.
 *
 * @param segments how many equally loud segments the average is worth
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Spectrum(double[] power, int segmentLength, double segments) {
  /** With overlapping Hann windows, for a signal's shape. {@code size} is a power of two. */
  static Spectrum smooth(Iq samples, int size) {
    float[] window = new float[size];
    for (int i = 0; i < size; i++) {
      window[i] = (float) (1 - Math.cos(2 * Math.PI * (i + 0.5) / size));
    }
    return average(samples, window, size / 2, size, /* centred= */ false);
  }

  /** Of segments of about {@code length} less their means, unwindowed, for finding lines. */
  static Spectrum sharp(Iq samples, int length) {
    int count = Math.max(1, Math.round((float) samples.length() / length));
    float[] window = new float[samples.length() / count];
    Arrays.fill(window, 1);
    return average(
        samples, window, window.length, powerOfTwoFrom(2 * window.length), /* centred= */ true);
  }

  static int powerOfTwoFrom(int least) {
    return Integer.highestOneBit(2 * least - 1);
  }

  private static Spectrum average(Iq samples, float[] window, int hop, int size, boolean centred) {
    Fft fft = Fft.of(size);
    Iq segment = new Iq(size);
    Iq bins = new Iq(size);
    double[] power = new double[size];
    double energies = 0;
    double squaredEnergies = Double.MIN_NORMAL;
    int count = 0;
    for (int from = 0; from + window.length <= samples.length(); from += hop, count++) {
      double energy = cut(samples, from, window, centred, segment);
      energies += energy;
      squaredEnergies += energy * energy;
      if (energy > 0) {
        fft.forward(segment, bins);
        accumulate(bins, power);
      }
    }
    double scale = 1.0 / count / window.length / window.length;
    Arrays.setAll(power, bin -> power[bin] * scale);
    return new Spectrum(power, window.length, energies * energies / squaredEnergies);
  }

  /** Returns the segment's energy. */
  private static double cut(Iq samples, int from, float[] window, boolean centred, Iq segment) {
    float meanRe = centred ? (float) Series.mean(samples.re, from, window.length) : 0;
    float meanIm = centred ? (float) Series.mean(samples.im, from, window.length) : 0;
    for (int i = 0; i < window.length; i++) {
      segment.re[i] = (samples.re[from + i] - meanRe) * window[i];
      segment.im[i] = (samples.im[from + i] - meanIm) * window[i];
    }
    return segment.meanPower(0, window.length);
  }

  private static void accumulate(Iq bins, double[] power) {
    for (int bin = 0; bin < power.length; bin++) {
      power[bin] += bins.power(bin);
    }
  }

  int size() {
    return power.length;
  }

  /** Interpolated, at any frequency in cycles a sample. */
  double at(double frequency) {
    double position = frequency * power.length;
    int below = (int) Math.floor(position);
    int mask = power.length - 1;
    return power[below & mask]
        + (position - below) * (power[(below + 1) & mask] - power[below & mask]);
  }

  /** The level at which the typical watt lies. */
  double level() {
    return Arrays.stream(power).map(p -> p * p).sum() / Arrays.stream(power).sum();
  }

  /** The samples over which the signal stays alike: one over the share of the band it fills. */
  double coherence() {
    return level() * power.length / Arrays.stream(power).sum();
  }
}
