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
  private static final int SHORT_GUARD = 64;

  /** A block with this many times the usual power may hold wild samples, and teaches nothing. */
  private static final double LOUD = 32;

  private final int size;
  private final int guard;
  private final int margin;
  private final boolean prefix;

  /** The guard's level must stay well above what noise shows by chance. */
  private final double leastLevel;

  /** A block with less than this share of the usual power has its guard's level scaled down. */
  private final double leastShare;

  private final GuardProfile profile;
  private final FarEchoes echoes;
  private final Sums sums = new Sums();
  private double usualLevel;
  private double power;
  private int levels;
  private boolean loud;
  private double productRe;
  private double productIm;

  public GuardMeter(Waveform waveform) {
    size = waveform.blockSize();
    guard = new BlockSchedule(waveform).shortestGuard();
    margin = waveform.guardLengths().get(0) / 2 + 2;
    prefix = waveform.cyclicPrefix();
    leastLevel = Math.min(1, Math.max(0.05, 1.5 / Math.sqrt(guard)));
    // Noise often correlates over a short guard. Raw signals need the room for their lighter loads.
    leastShare = waveform.differential() && guard < SHORT_GUARD ? 0.6 : 0.25;
    profile = new GuardProfile(guard, margin, prefix ? size : 0);
    echoes = new FarEchoes(size, guard, lead(), length());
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
    echoes.clear();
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
    double level =
        shown / (Math.max(blockPower, levels > 0 ? leastShare * power : 0) + Float.MIN_NORMAL);
    double evidence =
        levels < 4
            ? 0
            : Math.max(-3, Math.min(ABSENT, 1 - 2.5 * level / Math.max(leastLevel, usualLevel)));
    loud = levels >= 4 && blockPower > LOUD * power;
    if (loud) {
      if (!(level > 0.6 * usualLevel)) {
        return ABSENT;
      }
      power *= 2; // a step in gain, or in load, is followed in a few blocks
    } else if (evidence < ABSENT) {
      productRe += sums.re;
      productIm += sums.im;
      profile.add(samples, guardStart);
      levels = Math.min(levels + 1, LEVEL_MEMORY);
      usualLevel += (level - usualLevel) / levels;
      power += (blockPower - power) / Math.min(levels, 8);
    }
    return Double.isNaN(evidence) ? ABSENT : evidence;
  }

  /**
   * Whether the last block was so much louder than the others that nothing should learn from it.
   */
  public boolean wasLoud() {
    return loud;
  }

  /** Returns how much later the guard lies than it is read, and expects it there from now on. */
  public int recentre() {
    int shift = profile.recentre();
    if (shift != 0) {
      echoes.shift(shift);
    }
    return shift;
  }

  /** Whether the prefix correlates better than the samples beside it, as a tone's does not. */
  public boolean standsOut() {
    return profile.standsOut();
  }

  /** Looks for paths past the prefix, in a block whose body starts at this block sample. */
  public void addEchoes(Iq samples, long bodyStart) {
    if (prefix) {
      echoes.add(samples, bodyStart, power);
    }
  }

  /** How many samples before the prefix's end the window starts that other blocks reach least. */
  public int backOff() {
    return echoes.backOff(profile.backOff());
  }

  /** The carrier's turn over one block size, in the blocks since the last call. */
  public double takeTurns() {
    double turns = Phasor.turns(productRe, productIm);
    productRe = 0;
    productIm = 0;
    return turns;
  }
}
