package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.BlockLayout;
import java.util.Arrays;

/**
 * Refines and follows a frequency response from decisions. It gathers a few blocks, fits a
 * correction whose taps lie about the guard, and takes a share of it. Corrections that keep
 * pointing the same way mean that the channel is moving, and make it learn faster. Allocates
 * nothing once built.
 */
public final class ChannelTracker {
  /** The noise that learning adds on a still channel, relative to the noise that is there. */
  private static final double MISADJUSTMENT = 0.003;

  private static final double USUAL_SHARE = 0.4;
  private static final double ADAPTATION = 0.5;

  /** Fitting afresh this often keeps rounding and unseen modes from building up over days. */
  private static final int UPDATES_PER_REFIT = 4096;

  private static final int UPDATES_PER_PLACING = 8;
  private static final int SETTLING_UPDATES = 4;
  private static final int FRESH_UPDATES = 16;
  private static final int FRESH_ITERATIONS = 6;

  /** A path with less than this share of the power is not worth moving the window for. */
  private static final double STRAY_SHARE = 1e-3;

  private final Band band;
  private final int size;
  private final int firstTap;
  private final int lastTap;
  private final int iterations;
  private final double slowestRate;
  private final int fewestBlocks;
  private final int mostBlocks;
  private final TapFit fit;
  private final DelayProfile profile;
  private final Iq response;
  private final Iq cross;
  private final Iq correction;
  private final Iq lastCorrection;
  private final Iq slope;
  private final float[] weights;
  private final float[] power;
  private final Sums sums = new Sums();
  private final Phasor phasor = new Phasor();

  /** The share of the error that is corrected for each block gathered. */
  private double rate;

  private int gathered;
  private int wanted;
  private int updates;
  private int unsettled;
  private double share;
  private double delay;
  private double delayShare;
  private double offGrid;
  private double delayInformation;
  private double firstPath;

  public ChannelTracker(Band band, int guard) {
    this(band, guard, false);
  }

  /** With {@code exact}, it spends more on the band's edges, as a dense constellation needs. */
  ChannelTracker(Band band, int guard, boolean exact) {
    this.band = band;
    size = band.size();
    int bins = band.blockBins();
    int margin = Math.max(band.full() ? 2 : 3, guard / 8);
    fit = new TapFit(size);
    firstTap = -margin * band.oversampling();
    lastTap = (guard + margin) * band.oversampling();
    fit.setWindow(firstTap, lastTap);
    profile = new DelayProfile(band, guard);
    iterations = band.full() ? 1 : exact ? FRESH_ITERATIONS : 2;
    slowestRate = 2 * MISADJUSTMENT * bins / Math.min(bins, guard + 2 * margin + 1);
    fewestBlocks = Math.max(1, 128 / bins);
    mostBlocks = Math.max(8, Math.min(32, 2048 / bins));
    response = new Iq(size);
    cross = new Iq(size);
    correction = new Iq(size);
    lastCorrection = new Iq(size);
    slope = new Iq(size);
    weights = new float[size];
    power = new float[bins];
  }

  /**
   * Starts from an estimate in the block's own bins. Returns how many block samples later the
   * window must start, which the response already allows for.
   */
  public int start(Iq estimate) {
    for (int from = 0; from < size; from += band.blockBins()) {
      estimate.copyTo(0, response, from, band.blockBins());
    }
    lastCorrection.clear();
    rate = 4 * slowestRate;
    forget();
    return place(true);
  }

  /** The response in each bin as read, without the pulse's own shape. */
  public Iq response() {
    return response;
  }

  /** The power in each of the block's own bins, once their images are combined. */
  public float[] power() {
    return power;
  }

  /** The share of the band that the power would fill if it were even: 1 for a single path. */
  public double occupiedShare() {
    double bins = 0;
    double sum = 0;
    double squares = Double.MIN_NORMAL;
    for (float weight : band.shape()) {
      bins += weight;
    }
    for (float gain : power) {
      sum += gain;
      squares += (double) gain * gain;
    }
    return sum * sum / (squares * bins);
  }

  /** The delay of the first path after the window's start, in block samples. */
  public double firstPath() {
    return firstPath;
  }

  /**
   * How much later than the response has it the blocks of the last update came, in block samples.
   */
  public double delay() {
    return delay;
  }

  /**
   * The part of that delay which taps cannot explain. In a full band it says how far the sampling
   * is from the transmitter's own instants, where alone the channel is short. Otherwise it is 0.
   */
  public double offGrid() {
    return offGrid;
  }

  /** The variance of {@link #delay}, for noise of this variance in a bin. */
  public double delayVariance(double noise) {
    return noise / (2 * delayInformation);
  }

  /**
   * False just after a start or a new path, when corrections mend the response and show no delay.
   */
  public boolean settled() {
    return unsettled <= 0;
  }

  /** The share of its correction that the last update took. */
  public double share() {
    return share;
  }

  /** The share of an error that it corrects in a block. It rises with the channel's motion. */
  double rate() {
    return rate;
  }

  /** How much of its recent corrections a mere delay explains: most, if the clock is slipping. */
  double delayShare() {
    return delayShare;
  }

  /** The rate on a still channel. */
  double slowestRate() {
    return slowestRate;
  }

  /** A filter that moves this response and its slopes, for a channel too fast for this tracker. */
  TapKalman kalman() {
    return new TapKalman(band, response, firstTap, lastTap);
  }

  PhaseAmbiguity phaseAmbiguity(BlockLayout layout) {
    return new PhaseAmbiguity(layout, firstTap, lastTap);
  }

  /** Drops what lies outside the taps, which no correction could ever take away. */
  void refit() {
    fit.project(response, band.shape(), TapFit.FULL_ITERATIONS);
  }

  /**
   * Goes on from where such a filter has left the response, at this multiple of the slowest rate.
   */
  void resume(double haste) {
    rate = Math.min(1.0 / fewestBlocks, haste * slowestRate);
    lastCorrection.clear();
    forget();
  }

  /** The root-mean-square spread of the paths, in block samples. */
  double delaySpread() {
    return profile.spread();
  }

  /** The blocks that the next update waits for. */
  public int interval() {
    return wanted;
  }

  /** Gathers a block, and returns whether it is time to {@link #update}. */
  public boolean add(Iq received, Iq sent, float[] doubt) {
    SPECTRA.accumulate(received, sent, doubt, cross, weights, 0, size);
    return ++gathered >= wanted;
  }

  /** Drops the blocks gathered since the last update. */
  public void forget() {
    cross.clear();
    Arrays.fill(weights, 0f);
    gathered = 0;
    wanted = (int) Math.max(fewestBlocks, Math.min(mostBlocks, USUAL_SHARE / rate));
  }

  /**
   * Learns from the blocks gathered, which were read between samples if {@code interpolated}.
   * Returns how many block samples later the window must start, which the response allows for.
   */
  public int update(boolean interpolated) {
    float[] shape = band.shape();
    for (int bin = 0; bin < size; bin++) {
      weights[bin] *= shape[bin];
    }
    SPECTRA.subtractScaled(cross, 1, weights, response, 0, size);
    SPECTRA.scale(response, band.radians(), slope, 0, size);
    delayInformation = product(slope, slope) + Double.MIN_NORMAL;
    delay = measureDelay(delayInformation);
    // A fresh fit is at its worst at the band's edges, which take more iterations to reach.
    boolean fresh = updates < FRESH_UPDATES && !band.full();
    fit.solve(cross, weights, fresh ? FRESH_ITERATIONS : iterations, correction);
    offGrid =
        interpolated && band.full()
            ? measureDelay(delayInformation * (fit.shareOutside(slope) + 0.01))
            : 0;
    share = Math.min(1, rate * gathered);
    SPECTRA.blend(response, 1, correction, 0, (float) share, 0, size);
    double sizes = product(correction, correction) * product(lastCorrection, lastCorrection);
    double explained =
        delay * delay * delayInformation / (product(correction, correction) + Double.MIN_NORMAL);
    delayShare += (Math.min(1, explained) - delayShare) / 4;
    if (sizes > 0) {
      rate *= Math.exp(ADAPTATION * product(correction, lastCorrection) / Math.sqrt(sizes));
      rate = Math.max(slowestRate, Math.min(1.0 / fewestBlocks, rate));
    }
    correction.copyTo(0, lastCorrection, 0, size);
    unsettled = Math.max(0, unsettled - 1);
    measurePower();
    int shift = ++updates % UPDATES_PER_PLACING == 0 ? place(admitStrayPath()) : 0;
    forget();
    return shift;
  }

  /**
   * Adds to the response a path that stands out of what the fit left, and so lies beyond its taps:
   * an early echo that acquisition missed, or a new one. Returns whether there was one.
   */
  private boolean admitStrayPath() {
    double total = Double.MIN_NORMAL;
    for (float weight : weights) {
      total += weight;
    }
    int delay = profile.strayPath(cross, STRAY_SHARE * total * product(response, response));
    for (int bin = 0; delay != DelayProfile.NO_PATH && bin < size; bin++) {
      phasor.set(-(double) bin * delay / size);
      response.re[bin] +=
          (float) ((profile.strayRe() * phasor.re - profile.strayIm() * phasor.im) / total);
      response.im[bin] +=
          (float) ((profile.strayRe() * phasor.im + profile.strayIm() * phasor.re) / total);
    }
    return delay != DelayProfile.NO_PATH;
  }

  /** Moves the response to where it fits in the guard, and returns by how much. */
  int place(boolean refit) {
    profile.measure(response);
    unsettled = refit ? SETTLING_UPDATES : unsettled;
    int shift = profile.bestShift();
    firstPath = profile.firstPath() - shift;
    for (int bin = 0; shift != 0 && bin < size; bin++) {
      phasor.set((double) bin * shift / band.blockBins()).turn(response, bin, response, bin);
    }
    if (refit || shift != 0 || updates >= UPDATES_PER_REFIT) {
      updates = 0;
      refit();
      lastCorrection.clear();
      measurePower();
    }
    return shift;
  }

  /** A delay d turns the response by -radians d. */
  private double measureDelay(double information) {
    SPECTRA.weightedProduct(cross, response, band.radians(), 0, size, sums);
    return Math.max(-0.5, Math.min(0.5, -sums.im / information));
  }

  private double product(Iq a, Iq b) {
    SPECTRA.weightedProduct(a, b, weights, 0, size, sums);
    return sums.re;
  }

  void measurePower() {
    float[] shape = band.shape();
    float[] re = response.re;
    float[] im = response.im;
    for (int bin = 0; bin < power.length; bin++) {
      power[bin] = shape[bin] * (re[bin] * re[bin] + im[bin] * im[bin]);
    }
    for (int bin = power.length; bin < size; bin++) {
      power[bin - power.length] += shape[bin] * (re[bin] * re[bin] + im[bin] * im[bin]);
    }
  }
}
