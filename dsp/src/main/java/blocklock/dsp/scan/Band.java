package blocklock.dsp.scan;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import java.util.Arrays;

/** Where a signal lies, in cycles a sample. Its edges are 14 dB below its level. */
record Band(double centre, double width) {
  static final Band WHOLE = new Band(0, 1);

  /** Resolves single carriers of a block of {@code blockSize} where the samples suffice. */
  static Band of(Iq samples, double blockSize, boolean real) {
    int size =
        Math.min(
            Spectrum.powerOfTwoFrom((int) Math.max(1024, 4 * blockSize)),
            Integer.highestOneBit(samples.length() / 32));
    Spectrum spectrum = Spectrum.smooth(samples, size);
    int reach = (int) Math.min(size / 128.0, 60 / spectrum.segments());
    double[] power = Series.smoothCircle(spectrum.power(), reach);
    double mean = Arrays.stream(power).average().orElseThrow();
    double level = Series.quantile(Arrays.stream(power).filter(p -> p >= mean).toArray(), 0.5);
    double floor = noiseFloor(real ? Arrays.copyOf(power, size / 2) : power, level);
    if (level < 1.3 * floor) {
      return WHOLE;
    }
    // The threshold also stays clear of the noise's own ripple.
    double ripple = 5 * floor / Math.sqrt(spectrum.segments() * (1 + reach));
    double above = Math.max(0.04 * (level - floor), ripple);
    return around(power, floor + Math.min(0.5 * (level - floor), above));
  }

  /** A wide plain below the signal is the noise, and what lies lower still is a filter's skirt. */
  private static double noiseFloor(double[] power, double level) {
    double[] beside = Arrays.stream(power).filter(p -> p < level / 3).toArray();
    boolean plain =
        beside.length > 0.3 * power.length
            && Series.quantile(beside, 0.8) < 1.25 * Series.quantile(beside, 0.3);
    return plain ? Series.quantile(beside, 0.5) : Series.quantile(power, 0.05);
  }

  /**
   * The arc with the most bins above the threshold less those below, so a fade or a spur is passed
   * over.
   */
  static Band around(double[] power, double threshold) {
    int size = power.length;
    Run inside = Run.best(size, bin -> power[bin] > threshold ? 1 : -1);
    Run outside = Run.best(size, bin -> power[bin] > threshold ? -1 : 1);
    long total = 2 * Arrays.stream(power).filter(p -> p > threshold).count() - size;
    boolean wraps = total + outside.score() > inside.score();
    int start = wraps ? outside.start() + outside.length() : inside.start();
    int length = wraps ? size - outside.length() : inside.length();
    double width = Math.max(1, length) / (double) size;
    return width > 0.97 ? WHOLE : new Band(Phasor.wrap((start + (length - 1) / 2.0) / size), width);
  }
}
