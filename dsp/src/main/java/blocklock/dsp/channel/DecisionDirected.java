package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SAMPLES;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.equalize.Equalizer;
import blocklock.dsp.equalize.Observation;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.BlockLayout;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Identifies the channel from the decisions on the blocks before. While it is still, a {@link
 * ChannelTracker} averages them at little cost. When that has to hurry, a {@link TapKalman} takes
 * over until the channel is still again. Allocates nothing once built.
 */
public final class DecisionDirected implements ChannelIdentifier {
  private static final int NOISE_MEMORY_CELLS = 256;
  private static final double LEAST_NOISE = 1e-6;

  /** At this multiple of its slowest rate the average costs 0.2 dB, half of it by lagging. */
  private static final double HURRIED = 8;

  /** It must hurry for this many updates in a row, since it does so after any start as well. */
  private static final int HURRIED_UPDATES = 6;

  private static final int BLOCKS_PER_PLACING = 32;

  /** A response is tested again once this share of its power has changed, and no sooner than so. */
  private static final double CHANGED = 0.03;

  private static final int BLOCKS_PER_TEST = 48;

  /** The Kalman filter soon grows taps for a wrong turn, which is then harder to undo. */
  private static final int MOVING_BLOCKS_PER_TEST = 16;

  /** A still one is tested at ever longer intervals, since it gets more exact with time. */
  private static final int FIRST_RETEST = 256;

  private static final double SLIPPING = 0.1;
  private static final double HARMFUL = 1.3;
  private static final int STILL_PLACINGS = 3;
  private static final int PROBATION_PLACINGS = 8;
  private static final int MOST_HURRIED_UPDATES = 400;

  /** The error that the average would have by lagging, as a share of the noise. */
  private static final double HARMLESS_LAG = 0.004;

  private static final double SURELY_SLIPPING = 0.55;
  private static final int DOPPLER_MEMORY = 16;
  private static final int SNR_MEMORY = 16;

  private final Band band;
  private final double usedBins;
  private final TapKalman kalman;
  private final @Nullable PhaseAmbiguity ambiguity;
  private final @Nullable LostCarriers lostCarriers;

  /** The response when it was last tested. */
  private final Iq tested;

  private final Equalizer equalizer;
  private final ChannelTracker tracker;
  private final Observation observation;
  private final Iq sent;
  private final Iq expected;
  private final float[] variances;
  private final Sums sums = new Sums();
  private boolean due;
  private boolean hasResidual;
  private boolean moving;

  /** Updates or placings in a row that have spoken for the other filter. */
  private int wavering;

  private int sinceUpdate;
  private int sincePlacing;
  private int sinceTest;
  private int hurriedUpdates;

  /** The placings for which the Kalman filter must still prove that it lowers this noise. */
  private int probation;

  private double noiseWhenStill;
  private long learnt;
  private long nextRetest;
  private long nextRescue;
  private int revisions;
  private double usualPower;
  private double usualNoise;
  private double squaredRadians;

  /** It learns from the decisions of {@code equalizer}. */
  public DecisionDirected(BlockLayout layout, Band band, Equalizer equalizer) {
    int guard = layout.waveform().toleratedSpread();
    this.band = band;
    usedBins = IntStream.range(0, band.size()).mapToDouble(bin -> band.shape()[bin]).sum();
    this.equalizer = equalizer;
    boolean dense = layout.waveform().constellation().bitsPerSymbol() > 4;
    tracker = new ChannelTracker(band, guard, dense);
    kalman = tracker.kalman();
    boolean ambiguous =
        layout.waveform().ofdm()
            && band.oversampling() == 1
            && (dense || PilotEstimator.needsData(layout, guard));
    ambiguity = ambiguous ? tracker.phaseAmbiguity(layout) : null;
    lostCarriers = dense && ambiguity != null ? ambiguity.lostCarriers() : null;
    tested = new Iq(band.size());
    observation = new Observation(tracker.power(), tracker.response());
    sent = new Iq(band.size());
    expected = new Iq(band.size());
    variances = new float[band.size()];
  }

  /**
   * Starts from a first estimate, and returns how much later the window must start.
   *
   * @param slope the response's change in a block; null for a still channel
   */
  public int start(Iq response, @Nullable Iq slope, double noise) {
    int shift = tracker.start(response);
    moving = slope != null;
    wavering = 0;
    revisions = 0;
    learnt = 0;
    sinceUpdate = 0;
    probation = 0;
    hurriedUpdates = HURRIED_UPDATES;
    nextRetest = FIRST_RETEST;
    nextRescue = 0;
    if (lostCarriers != null) {
      lostCarriers.reset();
    }
    sincePlacing = 0;
    squaredRadians = 0;
    if (slope != null) {
      double turning = slope.meanPower(0, slope.length()) / response.meanPower(0, slope.length());
      kalman.start(slope, shift, Math.max(0.03, Math.sqrt(turning)), noise);
    }
    observation.noise = noise;
    observation.revision++;
    equalizer.revisedNoise(1);
    usualPower = channelPower() / usedBins;
    return shift;
  }

  /** Drops what it has gathered since the last update. */
  public void reset() {
    due = false;
    sinceUpdate = 0;
    tracker.forget();
  }

  @Override
  public Observation identify(Iq spectrum, long block) {
    observation.spectrum = spectrum;
    observation.block = block;
    hasResidual = false;
    return observation;
  }

  public ChannelTracker tracker() {
    return tracker;
  }

  /** The last block, with the channel that it was given. */
  public Observation observation() {
    return observation;
  }

  /** The mean power of the channel in the bins in use. */
  public double meanPower() {
    return usualPower;
  }

  public double noise() {
    return observation.noise;
  }

  /** Gathers the decisions on the last block. */
  public void learn() {
    equalizer.estimateSent(sent, variances);
    int bins = band.blockBins();
    if (band.oversampling() > 1) {
      sent.copyTo(0, sent, bins, bins);
      System.arraycopy(variances, 0, variances, bins, bins);
    }
    sinceTest++;
    learnt++;
    hasResidual = true;
    if (moving) {
      kalman.correct(observation.spectrum, sent, variances);
      revisePower();
    } else {
      sinceUpdate++;
      due = tracker.add(observation.spectrum, sent, variances);
      if (lostCarriers != null) {
        lostCarriers.add(observation.spectrum, sent, tracker.response(), observation.noise);
      }
    }
  }

  /** Lets the last block go by without learning from it. */
  public void skip() {
    sinceUpdate++;
  }

  /** The blocks that the next update spans, whether it has learnt from them or skipped them. */
  public int sinceUpdate() {
    return sinceUpdate;
  }

  /** Whether the average has settled at about its slowest rate. */
  public boolean still() {
    return !moving && tracker.settled() && tracker.rate() < 2 * tracker.slowestRate();
  }

  /** Turns back any carriers that have settled on a wrong phase. Returns whether there were any. */
  public boolean mendPhases() {
    sinceTest = 0;
    if (ambiguity == null) {
      return false;
    }
    // The slopes of a moving channel carry it through a null better than one fit does.
    boolean turned = ambiguity.mend(tracker.response(), observation.noise, worth(), !moving);
    if (ambiguity.touched()) {
      tracker.refit();
    }
    if (lostCarriers != null) {
      lostCarriers.reset();
    }
    if (turned && moving) {
      kalman.start(null, 0, Math.max(0.03, Math.sqrt(kalman.squaredRadians())), observation.noise);
    }
    tracker.response().copyTo(0, tested, 0, band.size());
    revisePower();
    return turned;
  }

  /** The same, after a costlier test for a weak signal, which short trials cannot afford. */
  public void mendPhasesThoroughly() {
    if (ambiguity != null
        && !moving
        && ambiguity.weakSpans().mend(tracker.response(), observation.noise, worth())) {
      tracker.refit();
    }
    mendPhases();
  }

  /** The same, but only if the channel has changed enough for a carrier to have slipped. */
  public void watchPhases() {
    if (ambiguity != null && sinceTest >= (moving ? MOVING_BLOCKS_PER_TEST : BLOCKS_PER_TEST)) {
      sinceTest = 0;
      SAMPLES.correlate(tracker.response(), 0, tested, 0, band.size(), sums);
      boolean retest = learnt >= nextRetest;
      nextRetest = retest ? 2 * learnt : nextRetest;
      // Interference looks like a lost carrier too and cannot be mended, so the tries get rarer.
      boolean rescue = lostCarriers != null && lostCarriers.any() && learnt >= nextRescue;
      nextRescue = rescue ? learnt + learnt / 4 : nextRescue;
      if (retest || rescue || Math.hypot(sums.re, sums.im) < (1 - CHANGED / 2) * sums.energy) {
        mendPhasesThoroughly();
      }
    }
  }

  /** Raises the variances of the symbols in these bins where their phase is not sure. */
  public void addUncertainty(int[] bins, float[] symbolVariances) {
    for (int i = 0; ambiguity != null && i < bins.length; i++) {
      symbolVariances[i] += ambiguity.variances()[bins[i]];
    }
  }

  /** Whether the channel is being followed from block to block. */
  public boolean moving() {
    return moving;
  }

  /** Takes such a channel for a still one from now on. */
  public void holdStill() {
    handBack(4);
  }

  /**
   * Moves such a channel on by this many blocks, either way, and returns how much later the window
   * must start.
   */
  public int predict(double blocks) {
    kalman.predict(blocks);
    int shift = 0;
    if (++sincePlacing == BLOCKS_PER_PLACING) {
      sincePlacing = 0;
      shift = tracker.place(false);
      if (shift != 0) {
        kalman.shift(shift);
      }
      double now = kalman.squaredRadians();
      squaredRadians += (now - squaredRadians) / (squaredRadians == 0 ? 1 : DOPPLER_MEMORY);
      considerStill(now);
    }
    revisePower();
    reviseNoise();
    return shift;
  }

  /**
   * Hands this share of the turn that all paths have in common to the carrier, in turns a block.
   */
  public double takeCommonTurns(double share) {
    double radians = share * kalman.commonRadians();
    kalman.removeRadians(radians);
    return radians / (2 * Math.PI);
  }

  /** How much later all paths of a moving channel come in each block, in block samples. */
  public double delayRate() {
    return kalman.delayRate();
  }

  /** Starts to follow the channel from block to block if the last updates have had to hurry. */
  public void considerMoving() {
    // A clock that slips is the clock loop's to follow.
    boolean slipping = band.full() && tracker.delayShare() > SLIPPING;
    boolean hurried = tracker.rate() > HURRIED * tracker.slowestRate() && !slipping;
    wavering = hurried ? wavering + 1 : 0;
    if (wavering >= hurriedUpdates) {
      noiseWhenStill = usualNoise;
      probation = PROBATION_PLACINGS;
      moving = true;
      wavering = 0;
      kalman.start(null, 0, tracker.rate() / 8, observation.noise);
    }
  }

  /** For blocks this far apart. The Doppler spread is 0 while the channel counts as still. */
  public ChannelStatistics statistics(double period) {
    return new ChannelStatistics(
        tracker.delaySpread(),
        Math.sqrt(squaredRadians) / (2 * Math.PI * period),
        usualPower / usualNoise);
  }

  /** Whether enough has been gathered for an {@link #update}. */
  public boolean due() {
    return due;
  }

  /** Whether the last block has been learnt from, and its {@link #residual} not yet taken. */
  public boolean hasResidual() {
    return hasResidual;
  }

  /** Takes the symbols out of the last block's spectrum, and returns what is left: Y - H X. */
  public Iq residual() {
    hasResidual = false;
    int size = band.size();
    for (int bin = 0; bin < size; bin++) {
      sent.im[bin] = -sent.im[bin];
    }
    SPECTRA.multiplyConjugate(tracker.response(), sent, expected, 0, size);
    SPECTRA.subtractScaled(observation.spectrum, 1, band.shape(), expected, 0, size);
    return observation.spectrum;
  }

  /** Revises the channel, and returns how much later the window must start. */
  public int update(boolean interpolated) {
    due = false;
    sinceUpdate = 0;
    return tracker.update(interpolated);
  }

  /** Revises the noise, once the loops have used the figure that the last blocks were given. */
  public void reviseNoise() {
    double power = channelPower();
    observation.noise =
        Math.max(
            LEAST_NOISE * power / band.blockBins(), equalizer.revisedNoise(NOISE_MEMORY_CELLS));
    observation.revision++;
    revisions = Math.min(revisions + 1, SNR_MEMORY);
    usualPower += (power / usedBins - usualPower) / revisions;
    usualNoise += (observation.noise - usualNoise) / revisions;
  }

  /**
   * Hands back to the average where that would do as well, and is then slower to leave it again.
   */
  private void considerStill(double nowSquaredRadians) {
    double rate = HURRIED * tracker.slowestRate();
    double lag = nowSquaredRadians / (rate * rate) * usualPower / usualNoise;
    boolean needless = lag < HARMLESS_LAG || kalman.still();
    boolean slipping = band.full() && kalman.delayShare() > SURELY_SLIPPING;
    wavering = needless || slipping ? wavering + 1 : 0;
    // Wrong decisions can make a still channel seem to move. Following them adds to the noise.
    boolean harms = probation > 0 && observation.noise > HARMFUL * noiseWhenStill;
    probation = Math.max(0, probation - 1);
    if (harms || wavering == STILL_PLACINGS) {
      hurriedUpdates = Math.min(4 * hurriedUpdates, MOST_HURRIED_UPDATES);
      handBack(slipping ? HURRIED : 2);
    }
  }

  /** The blocks that the response is worth on each carrier. */
  private double worth() {
    if (moving) {
      return PhaseAmbiguity.MOVING;
    }
    boolean settled = tracker.rate() < 2 * tracker.slowestRate() && learnt >= FIRST_RETEST;
    return settled ? PhaseAmbiguity.SETTLED : PhaseAmbiguity.UNSETTLED;
  }

  private void handBack(double haste) {
    moving = false;
    wavering = 0;
    squaredRadians = 0;
    tracker.resume(haste);
  }

  private double channelPower() {
    Iq response = tracker.response();
    SPECTRA.weightedProduct(response, response, band.shape(), 0, band.size(), sums);
    return sums.re;
  }

  private void revisePower() {
    tracker.measurePower();
    observation.revision++;
  }
}
