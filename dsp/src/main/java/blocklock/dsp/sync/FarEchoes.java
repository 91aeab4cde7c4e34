package blocklock.dsp.sync;

import static blocklock.dsp.kernel.Kernels.SAMPLES;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Iq;

/**
 * Places the window when some paths lie further apart than the prefix is long.
 *
 * <p>The prefix's correlation at each place c(t), over a whole period, is the power of the paths
 * whose prefix covers t. A path lets in as much of another block as the window starts outside its
 * prefix. So starting one sample sooner than t costs c(t + G) + c(t + 2G) + ..., the paths whose
 * prefix is yet to come, and saves c(t - G) + c(t - 2G) + ..., those whose prefix is over.
 */
final class FarEchoes {
  /** Paths are seen up to this many prefixes away. */
  private static final int MOST_GUARDS = 3;

  /** The profile averages so many blocks. Once it has them, it takes one in every few. */
  private static final int MEMORY = 64;

  private static final int STRIDE = 8;

  /** A move must gain so many standard deviations. A false one costs about as little. */
  private static final double DEVIATIONS = 4;

  private final int size;
  private final int guard;
  private final int period;
  private final int lead;
  private final int length;
  private final int guards;

  /** Two blocks' samples in a row, since a whole period of products spans more than one cut. */
  private final Iq joined;

  private final Iq earlier;
  private final Iq products;
  private final Iq profile;
  private final double[] costs;
  private long earlierStart;
  private boolean hasEarlier;
  private int blocks;
  private int skipped;
  private double power;

  /** A cut has {@code length} samples, of which {@code lead} come before the block's body. */
  FarEchoes(int size, int guard, int lead, int length) {
    this.size = size;
    this.guard = guard;
    this.lead = lead;
    this.length = length;
    period = size + guard;
    guards = Math.min(MOST_GUARDS, (period / guard - 1) / 2);
    joined = new Iq(2 * length);
    earlier = new Iq(length);
    products = new Iq(period);
    profile = new Iq(period);
    costs = new double[guard + 1];
  }

  void clear() {
    blocks = 0;
    hasEarlier = false;
  }

  /** Takes a cut that starts at this block sample, and whose block has this power. */
  void add(Iq samples, long start, double blockPower) {
    if (guards == 0 || (!hasEarlier && blocks == MEMORY && ++skipped % STRIDE != 0)) {
      return;
    }
    long apart = Math.abs(start - earlierStart);
    if (hasEarlier && apart >= period && apart <= length) {
      boolean forwards = start > earlierStart;
      (forwards ? earlier : samples).copyTo(0, joined, 0, (int) apart);
      (forwards ? samples : earlier).copyTo(0, joined, (int) apart, length);
      products.clear();
      SAMPLES.addLagProducts(joined, 0, size, products, 0, period);
      blocks = Math.min(MEMORY, blocks + 1);
      SPECTRA.blend(profile, 1 - 1f / blocks, products, 0, 1f / blocks, 0, period);
      power += (blockPower - power) / blocks;
      hasEarlier = false;
      if (blocks == MEMORY) {
        return;
      }
    }
    samples.copyTo(0, earlier, 0, length);
    earlierStart = start;
    hasEarlier = true;
  }

  /** Allows for cuts that start {@code shift} samples later from now on. */
  void shift(int shift) {
    int by = Math.floorMod(shift, period);
    profile.copyTo(by, products, 0, period - by);
    profile.copyTo(0, products, period - by, by);
    products.copyTo(0, profile, 0, period);
    hasEarlier = false;
  }

  /** The back-off with the least interference, if it is surely better than {@code usual}. */
  int backOff(int usual) {
    if (blocks == 0) {
      return usual;
    }
    int best = 0;
    for (int backOff = 1; backOff <= guard; backOff++) {
      double slope = 0;
      for (int away = guard; away <= guards * guard; away += guard) {
        slope += at(lead - backOff + away) - at(lead - backOff - away);
      }
      costs[backOff] = costs[backOff - 1] + slope;
      best = costs[backOff] < costs[best] ? backOff : best;
    }
    // Each of the products that lie between the two places has a variance of power² / 2 a block.
    double deviation = power * Math.sqrt((double) guards * Math.abs(best - usual) / blocks);
    return costs[usual] - costs[best] > DEVIATIONS * deviation ? best : usual;
  }

  private float at(int place) {
    return profile.re[Math.floorMod(place, period)];
  }
}
