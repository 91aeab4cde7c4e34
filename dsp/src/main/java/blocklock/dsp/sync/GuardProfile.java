package blocklock.dsp.sync;

import static blocklock.dsp.kernel.Kernels.SAMPLES;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Iq;
import java.util.Arrays;

/**
 * How much each sample about the guard has looked like one of late: by its correlation with the
 * sample that it repeats, or by its lack of energy. Each path adds a plateau as long as the guard.
 */
final class GuardProfile {
  private static final float KEPT = 0.75f;

  /** A move must gain this share, so that two equal paths do not make the timing hop. */
  private static final double HYSTERESIS = 1.02;

  /** Samples this close to the highest count as part of the top, where every path overlaps. */
  private static final double TOP = 0.85;

  private static final double LEAST_RISE = 1.2;

  private final int guard;
  private final int margin;
  private final int length;
  private final int lag;
  private final Iq products;
  private final float[] energy;
  private final double[] running;

  /** Covers {@code margin} samples on either side of the guard. Zero padding has a lag of 0. */
  GuardProfile(int guard, int margin, int lag) {
    this.guard = guard;
    this.margin = margin;
    this.lag = lag;
    length = guard + 2 * margin;
    products = new Iq(length);
    energy = products.re;
    running = new double[length + 1];
  }

  void clear() {
    products.clear();
  }

  /** Adds a block whose guard starts at {@code guardStart}. */
  void add(Iq samples, int guardStart) {
    if (lag > 0) {
      SAMPLES.addLagProducts(samples, guardStart - margin, lag, products, 0, length);
    } else {
      SAMPLES.addEnergy(samples, guardStart - margin, energy, 0, length);
    }
  }

  /** Returns how much later the guard lies, moves there, and lets the past fade a little. */
  int recentre() {
    accumulate();
    int best = 0;
    for (int shift = -margin; shift <= margin; shift++) {
      best = over(margin + shift, guard) > over(margin + best, guard) ? shift : best;
    }
    double stay = over(margin, guard);
    best = over(margin + best, guard) - stay > (HYSTERESIS - 1) * Math.abs(stay) ? best : 0;
    if (best != 0) {
      int kept = length - Math.abs(best);
      products.copyTo(Math.max(0, best), products, Math.max(0, -best), kept);
      // What comes into view is taken to be like its neighbour.
      int from = best > 0 ? kept : 0;
      int neighbour = best > 0 ? kept - 1 : -best;
      Arrays.fill(products.re, from, from + Math.abs(best), products.re[neighbour]);
      Arrays.fill(products.im, from, from + Math.abs(best), products.im[neighbour]);
    }
    SPECTRA.blend(products, KEPT, products, 0, 0, 0, length);
    return best;
  }

  /** How many samples before the prefix's end a window starts that no other block reaches into. */
  int backOff() {
    accumulate();
    int width = Math.max(1, guard / 16);
    double highest = 0;
    for (int from = margin; from + width <= margin + guard; from++) {
      highest = Math.max(highest, over(from, width));
    }
    double total = 0;
    double moment = 0;
    for (int from = margin; from + width <= margin + guard; from++) {
      double above = Math.max(0, over(from, width) - TOP * highest);
      total += above;
      moment += above * (margin + guard - from - width / 2.0);
    }
    return total > 0 ? (int) Math.round(moment / total) : guard / 2;
  }

  /** Whether the prefix correlates better than the samples on one side of it. */
  boolean standsOut() {
    accumulate();
    return over(margin, guard) / guard
        > LEAST_RISE * Math.min(over(0, margin), over(margin + guard, margin)) / margin;
  }

  private void accumulate() {
    for (int i = 0; i < length; i++) {
      running[i + 1] = running[i] + (lag > 0 ? products.re[i] : -energy[i]);
    }
  }

  private double over(int from, int count) {
    return running[from + count] - running[from];
  }
}
