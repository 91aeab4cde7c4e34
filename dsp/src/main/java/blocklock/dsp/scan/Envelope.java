package blocklock.dsp.scan;

import blocklock.dsp.kernel.Iq;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** Weights stretches of samples by their power, in place. */
final class Envelope {
  /** Independent samples in a stretch: enough that noise alone never doubles its power. */
  private static final int STRETCH = 256;

  private Envelope() {}

  /** If the signal comes in bursts, silences what lies between them. */
  static void muteQuiet(Iq samples, double coherence) {
    int stretch = (int) Math.min(STRETCH * coherence, samples.length() / 4.0);
    double[] powers = powers(samples, stretch);
    double quiet = Series.quantile(powers, 0.2);
    double loud = Series.quantile(powers, 1);
    if (loud > 2 * quiet && loud > 1.8 * Series.quantile(powers, 0.4)) {
      // A burst's first and last samples lie in the stretches beside it.
      double[] nearby = new double[powers.length];
      Arrays.setAll(
          nearby,
          i ->
              Math.max(
                  powers[i],
                  Math.max(
                      powers[Math.max(0, i - 1)], powers[Math.min(powers.length - 1, i + 1)])));
      weight(samples, stretch, nearby, power -> power > 1.4 * quiet ? 1 : 0.1);
    }
  }

  /** Turns bursts down to about the level of the rest. */
  static void limitLoud(Iq samples) {
    double[] powers = powers(samples, STRETCH);
    double limit = 3 * Math.max(Series.quantile(powers, 0.5), 1e-3 * Series.quantile(powers, 1));
    weight(samples, STRETCH, powers, power -> Math.sqrt(limit / Math.max(limit, power)));
  }

  /**
   * Parts worth a scan of their own: the longest of steady power, if louder things such as
   * preambles hold much of the energy, and the longest burst.
   */
  static List<Iq> parts(Iq samples) {
    double[] powers = powers(samples, STRETCH);
    Arrays.setAll(powers, i -> Double.isFinite(powers[i]) ? powers[i] : 0);
    double usual = Series.quantile(powers, 0.5);
    double loud = Arrays.stream(powers).filter(power -> power > 3 * usual).sum();
    Run steady =
        Run.best(powers.length, i -> powers[i] > 3 * usual ? -30 : powers[i] > usual / 3 ? 1 : -1);
    Run burst = Run.best(powers.length, i -> powers[i] > 1.5 * usual ? 1 : -2);
    List<Iq> parts = new ArrayList<>();
    if (loud > 0.3 * Arrays.stream(powers).sum()
        && steady.length() >= Math.max(8, powers.length / 5)) {
      parts.add(inside(samples, steady));
    }
    if (burst.length() >= 6) {
      parts.add(inside(samples, burst));
    }
    return parts;
  }

  /** Without the stretches at the ends, which lie partly outside. */
  private static Iq inside(Iq samples, Run stretches) {
    Iq part = new Iq((stretches.length() - 2) * STRETCH);
    samples.copyTo((stretches.start() + 1) * STRETCH, part, 0, part.length());
    return part;
  }

  /**
   * Clips clicks, and the spikes that a comb of equal pilots makes, which would outweigh the rest.
   */
  static void limitSpikes(Iq samples, double coherence) {
    int stretch = (int) (STRETCH * coherence);
    for (int from = 0; from < samples.length(); from += stretch) {
      int count = Math.min(stretch, samples.length() - from);
      double magnitude = 0;
      for (int i = from; i < from + count; i++) {
        magnitude += Math.sqrt(samples.power(i)) / count;
      }
      double limit = 8 * magnitude * magnitude;
      for (int i = from; i < from + count; i++) {
        if (samples.power(i) > limit) {
          Series.scale(samples, i, Math.sqrt(limit / samples.power(i)));
        }
      }
    }
  }

  private static double[] powers(Iq samples, int stretch) {
    double[] powers = new double[samples.length() / stretch];
    Arrays.setAll(powers, i -> samples.meanPower(i * stretch, stretch));
    return powers;
  }

  /** The gain moves smoothly, as steps at even intervals would be found as a period. */
  private static void weight(
      Iq samples, int stretch, double[] powers, DoubleUnaryOperator gainOfPower) {
    double[] gains = Arrays.stream(powers).map(gainOfPower).toArray();
    for (int i = 0; i < samples.length(); i++) {
      double position = Math.max(0, Math.min(gains.length - 1, (double) i / stretch - 0.5));
      int before = (int) position;
      double after = gains[Math.min(gains.length - 1, before + 1)];
      Series.scale(samples, i, gains[before] + (position - before) * (after - gains[before]));
    }
  }
}
