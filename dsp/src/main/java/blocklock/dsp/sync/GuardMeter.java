package blocklock.dsp.sync;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;

/**
 * Measures the guard of each block: whether it is where it should be, how far it has moved, and how
 * far the carrier has turned between a prefix and the samples that it repeats.
 */
public final class GuardMeter {
  /** The most evidence that one block gives against the lock. */
  public static final double ABSENT = 0.5;

  private static final int LEVEL_MEMORY = 64;

  private final int size;
  private final int guard;
  private final int margin;
  private final boolean prefix;

  /** The guard's level must stay well above what noise shows by chance. */
  private final double leastLevel;

  private final GuardProfile profile;
  private final Sums sums = new Sums();
  private double usualLevel;
  private double power;
  private int levels;
  private double productRe;
  private double productIm;

  public GuardMeter(Waveform waveform) {
    size = waveform.blockSize();
    guard = new BlockSchedule(waveform).shortestGuard();
    margin = waveform.guardLengths().get(0) / 2 + 2;
    prefix = waveform.cyclicPrefix();
    leastLevel = Math.min(1, Math.max(0.05, 1.5 / Math.sqrt(guard)));
    profile = new GuardProfile(guard, margin, prefix ? size : 0);
  }

  /** The samples that it needs before a block's body. */
  public int lead() {
    return prefix ? margin + guard : margin;
  }

  /** All the samples that it needs of a block. */
  public int length() {
    return size + guard + 2 * margin;
  }

  public void reset() {
    profile.clear();
    levels = 0;
    usualLevel = 0;
    power = 0;
    productRe = 0;
    productIm = 0;
  }

  /** The mean power of recent blocks; infinite before the first. */
  public double power() {
    return levels > 0 ? power : Double.POSITIVE_INFINITY;
  }

  /** Takes a block. Returns the evidence, from -3 to 1/2, that its guard is out of place. */
  public double add(Iq samples) {
    SAMPLES.correlate(samples, 0, samples, lead(), lead() + size, sums);
    double blockPower = sums.energy / size;
    int guardStart = prefix ? margin : margin + size;
    SAMPLES.correlate(samples, prefix ? size : 0, samples, guardStart, guardStart + guard, sums);
    double shown = prefix ? sums.re / guard : blockPower - sums.energy / guard;
    double level = shown / (Math.max(blockPower, levels > 0 ? power / 4 : 0) + Float.MIN_NORMAL);
    double evidence =
        levels < 4
            ? 0
            : Math.max(-3, Math.min(ABSENT, 1 - 2.5 * level / Math.max(leastLevel, usualLevel)));
    if (evidence < ABSENT) {
      productRe += sums.re;
      productIm += sums.im;
      profile.add(samples, guardStart);
      levels = Math.min(levels + 1, LEVEL_MEMORY);
      usualLevel += (level - usualLevel) / levels;
      power += (blockPower - power) / Math.min(levels, 8);
    }
    return Double.isNaN(evidence) ? ABSENT : evidence;
  }

  /** Returns how much later the guard lies than it is read, and expects it there from now on. */
  public int recentre() {
    return profile.recentre();
  }

  /** Whether the prefix correlates better than the samples beside it, as a tone's does not. */
  public boolean standsOut() {
    return profile.standsOut();
  }

  /** How many samples before the prefix's end a window starts that no other block reaches into. */
  public int backOff() {
    return profile.backOff();
  }

  /** The carrier's turn over one block size, in the blocks since the last call. */
  public double takeTurns() {
    double turns = Phasor.turns(productRe, productIm);
    productRe = 0;
    productIm = 0;
    return turns;
  }
}
