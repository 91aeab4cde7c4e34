package blocklock.dsp.channel;

import blocklock.dsp.kernel.Phasor;

/**
 * How the pilots of a block agree with the last ones on the same carriers. That needs no estimate
 * of the channel, and gives the errors of carrier and clock, and the evidence on the lock.
 */
public final class PilotAgreement {
  /** Products are pooled until they tell this many nats on average, or number {@link #POOL}. */
  private static final double TELLING = 12;

  private static final int POOL = 96;

  /** Noise shows a coherence of this over the root of the count once in 200,000 pools. */
  private static final double CHANCE = 3.5;

  /** Pilots this weak tell nothing either way. That must not keep a lock on noise for ever. */
  private static final double SILENCE_EVIDENCE = 2;

  /** With fewer pilots than this, a block is not set aside on its own evidence. */
  private static final int JUDGED_ALONE = 24;

  private double re;
  private double im;
  private double newEnergy;
  private double oldEnergy;
  private double noiseGains;
  private double squaredGaps;
  private int count;
  private double evidence = Double.NaN;
  private boolean alarmed;
  private double coherence;

  private double turning;
  private double strength;
  private double delaying;
  private double leverage;
  private double lag;

  /** The log-likelihood ratio of a lost lock to a good one; NaN while too little is known. */
  public double evidence() {
    return evidence;
  }

  /** The coherence of the last pool, from 0 to 1. */
  public double coherence() {
    return coherence;
  }

  /** How strongly the last block's pilots agreed with earlier ones; 0 if it had none to compare. */
  public double strength() {
    return strength;
  }

  /** How far the carrier's phase has run on over {@link #lag}, in turns. */
  public double turns() {
    return turning / strength;
  }

  /** How much later the pilots came over that time, in block samples. */
  public double delay() {
    return delaying / (leverage + Double.MIN_NORMAL);
  }

  /** In block samples; negative on the way back. */
  public double lag() {
    return lag / strength;
  }

  /** Whether the last block was so unlike those before that its pilots were set aside. */
  boolean alarmed() {
    return alarmed;
  }

  void reset() {
    clearPool();
    alarmed = false;
    startBlock();
  }

  void startBlock() {
    evidence = Double.NaN;
    turning = 0;
    strength = 0;
    delaying = 0;
    leverage = 0;
    lag = 0;
  }

  /** Adds the product of two rows that lie {@code gaps} apart: more than 1 if any was set aside. */
  void addProduct(
      double sumRe,
      double sumIm,
      double newer,
      double older,
      int pilots,
      double noiseGain,
      double gaps) {
    re += sumRe;
    im += sumIm;
    newEnergy += newer;
    oldEnergy += older;
    noiseGains += pilots * noiseGain;
    squaredGaps += pilots * gaps * gaps;
    count += pilots;
  }

  /** Adds a comb's product, and the same weighted by frequency and by its square. */
  void addDrift(
      double sumRe, double sumIm, double slopeRe, double slopeIm, double curvature, long samples) {
    double size = Math.hypot(sumRe, sumIm) + Double.MIN_NORMAL;
    strength += size;
    turning += size * Phasor.turns(sumRe, sumIm);
    delaying -= (slopeIm * sumRe - slopeRe * sumIm) / size;
    leverage += curvature;
    lag += size * (double) samples;
  }

  /**
   * Weighs the block's products. The coherence of n products is about Gaussian with a variance of 1
   * / 2n, around 0 if the lock is lost and around the expected value if it is not.
   *
   * @param noise the variance in a bin
   * @param power the channel's mean power
   * @param gapCorrelation that of the channel with itself, one gap later
   */
  void weigh(double noise, double power, double gapCorrelation) {
    if (count == 0) {
      return;
    }
    double noiseEnergy = noise * noiseGains;
    double correlation = Math.max(0, 1 - (1 - gapCorrelation) * squaredGaps / count);
    double expected =
        Math.sqrt(
            lastingShare(newEnergy, noiseEnergy, power, correlation)
                * lastingShare(oldEnergy, noiseEnergy, power, correlation));
    // The stronger side decides, so that the first block of noise after a signal is not waited on.
    double best = correlation * Math.max(0, 1 - noiseEnergy / Math.max(newEnergy, oldEnergy));
    if (count < POOL && count * best * best < TELLING) {
      return;
    }
    double squared = (re * re + im * im) / (newEnergy * oldEnergy);
    coherence = squared > 1.0 / count ? Math.sqrt(squared - 1.0 / count) : 0;
    expected = Math.max(expected >= 0 ? expected : 0, coherence - CHANCE / Math.sqrt(count));
    double telling = count * expected * expected;
    evidence =
        telling - 2 * count * expected * coherence + Math.max(0, SILENCE_EVIDENCE - telling / 2);
    // Pilots that vanish at once are no fade to interpolate through: the signal has ended.
    boolean vanished = evidence > 0 && 4 * newEnergy < oldEnergy;
    // One block that is partly spoilt is left out. Two in a row are a channel that has changed.
    boolean spoilt = !alarmed && 1 - coherence > 4 * (1 - expected) + 0.15;
    alarmed = count >= JUDGED_ALONE && (vanished || spoilt || evidence > 2 * SILENCE_EVIDENCE);
    clearPool();
  }

  /** The share of a row's energy that the other row has too. A fade moves as fast as a peak. */
  private double lastingShare(double energy, double noiseEnergy, double power, double correlation) {
    double signal = energy - noiseEnergy;
    return Math.max(0, signal - (1 - correlation) * Math.max(signal, count * power)) / energy;
  }

  private void clearPool() {
    re = 0;
    im = 0;
    newEnergy = 0;
    oldEnergy = 0;
    noiseGains = 0;
    squaredGaps = 0;
    count = 0;
  }
}
