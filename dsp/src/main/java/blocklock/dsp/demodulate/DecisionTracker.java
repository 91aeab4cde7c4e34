package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Excerpt;
import blocklock.dsp.acquire.FirstEstimate;
import blocklock.dsp.acquire.Trial;
import blocklock.dsp.channel.Band;
import blocklock.dsp.channel.ChannelStatistics;
import blocklock.dsp.channel.ChannelTracker;
import blocklock.dsp.channel.DecisionDirected;
import blocklock.dsp.demodulate.Stopwatch.Step;
import blocklock.dsp.equalize.Equalizer;
import blocklock.dsp.equalize.Quality;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.sync.ClockLoop;
import blocklock.dsp.sync.Synchronizer;
import blocklock.dsp.transform.Transform;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.Waveform;

/**
 * Steers the chain by its own decisions. The carrier is corrected at every block; the clock and the
 * DC offset at each update of the channel.
 */
final class DecisionTracker extends Tracker {
  /** Above this size, what DC removal does to one bin is too small a part to matter. */
  private static final int DC_LINE_BINS = 512;

  /** Over a stream's first blocks, the mean that the front end takes away changes with each one. */
  private static final int YOUNG_BLOCKS = 256;

  /** DC that falls between a filter bank's carriers shows with less than this of its amplitude. */
  private static final double FAINT_DC = 0.2;

  /** A slip, in block samples, that is not worth interpolating for. */
  private static final double HARMLESS_SLIP = 0.04;

  /** The same in a full band, where it must be more than fading could have moved the paths by. */
  private static final double FULL_BAND_SLIP = 3;

  /** The weight of the delay that taps cannot explain, beside the one that they can. */
  private static final double GRID_GAIN = 0.12;

  /**
   * A filter that follows every block also follows wrong decisions, and makes them look a little
   * better than chance. This share of the error of chance is some 15% symbol errors in QPSK.
   */
  private static final double MOST_MOVING_ERROR = 0.7;

  private static final double LEAST_PHASE_GAIN = 0.08;

  private final Band band;
  private final Transform transform;
  private final DecisionDirected identifier;
  private final Equalizer equalizer;
  private final Chain chain;
  private final BandEdges edges;
  private final ClockLoop clock;
  private final DecisionEvidence evidence;
  private final Rest rest;
  private final double phaseGain;

  /** From a block's information to the SNR at which QPSK would be as hard to decide on. */
  private final double snrScale;

  private final Iq dcSpectrum;
  private final MovingSteering steering;
  private final GainSteps gainSteps;
  private final int heldBlocks;
  private int suspects;

  /** False during the settling after a start, and for a signal whose decisions are mostly noise. */
  private boolean mayHurry;

  private DecisionTracker(
      Tuning tuning,
      BlockLayout layout,
      Synchronizer cutter,
      Band band,
      Transform transform,
      EqualizerMethod method) {
    super(tuning, layout, cutter);
    this.band = band;
    Waveform waveform = layout.waveform();
    this.transform = transform;
    equalizer = Equalizer.of(layout, method);
    identifier = new DecisionDirected(layout, band, equalizer);
    chain = new Chain(dcRemoval, cutter, transform, identifier, equalizer, cut -> {}, stopwatch);
    evidence =
        new DecisionEvidence(waveform.constellation(), layout.symbolsPerBlock(), waveform.ofdm());
    rest = new Rest(evidence);
    double slip = tuning.fillsBand() ? FULL_BAND_SLIP : HARMLESS_SLIP;
    clock = new ClockLoop(cutter, new ClockLoop.Settings(0.5, 0.06, 0.25, 0.06, slip));
    // As fast as adds about half a percent to the noise.
    phaseGain = Math.max(0.15, Math.min(1, layout.used().length / 80.0));
    steering = new MovingSteering(identifier, cutter, carrier, tuning.fillsBand());
    gainSteps = new GainSteps(cutter, evidence, this::equalize);
    // Small blocks tell little each, and an alarm takes more of them to clear.
    heldBlocks = Math.max(LockTest.HELD_BLOCKS, Math.min(96, 16384 / waveform.blockSize()));
    double half = waveform.constellation().halfSpacing();
    snrScale = 2 * half * half / layout.used().length;
    edges = new BandEdges(layout, band);
    dcSpectrum = new Iq(band.size());
  }

  static DecisionTracker of(
      Tuning tuning, BlockLayout layout, Interpolator filter, EqualizerMethod method) {
    Band band = new Band(layout, tuning.matches() ? 2 : 1, tuning.fillsBand());
    int factor = band.oversampling();
    Transform transform = Transform.oversampled(layout.waveform(), factor, band.gate());
    Synchronizer cutter =
        new Synchronizer(
            tuning, filter, transform.lead() / factor, transform.length() / factor, factor);
    return new DecisionTracker(tuning, layout, cutter, band, transform, method);
  }

  @Override
  Trial trial(Excerpt excerpt) {
    return new DecisionTrial(this, evidence, identifier, excerpt);
  }

  BurstTrial burstTrial() {
    return new BurstTrial(this, evidence);
  }

  /** Starts at a block's body from a channel estimate on samples that were read with this gain. */
  void start(Cursor at, double gain, FirstEstimate estimate) {
    dcRemoval.reset();
    gainSteps.reset();
    synchronizer.start(
        at, estimate.block(), gain / (band.oversampling() * Math.sqrt(band.blockBins())));
    synchronizer
        .cursor()
        .move(identifier.start(estimate.response(), estimate.slope(), estimate.noise()));
    transform.follow(response(), Double.POSITIVE_INFINITY);
  }

  /** Receives a block and learns from it, however it looks. */
  Verdict train(History history, Tally tally) {
    Quality quality = equalize(history);
    tally.add(quality);
    if (!identifier.moving()) {
      followCarrier(history, quality);
    }
    identifier.learn();
    return Verdict.TRUSTED;
  }

  @Override
  Verdict receive(History history) {
    Verdict verdict = judgeAndLearn(history);
    suspects = verdict == Verdict.TRUSTED ? 0 : suspects + 1;
    // With no room to hold another block, the oldest would have to go out unproved.
    return suspects >= heldBlocks ? Verdict.LOST : verdict;
  }

  private Verdict judgeAndLearn(History history) {
    Quality quality = equalize(history);
    if (identifier.moving()
        && (evidence.missesPilots(quality) || evidence.errorShare() > MOST_MOVING_ERROR)) {
      return Verdict.LOST;
    }
    if (edges.displaced(identifier.observation(), identifier.meanPower())) {
      return evidence.condemn();
    }
    // A weak signal has many blocks that look wrong, and a moving one cannot afford to skip them.
    boolean tolerant = identifier.moving() || evidence.weak();
    if (tolerant ? evidence.provesLoss(quality) : evidence.againstLock(quality)) {
      quality = gainSteps.retry(history, quality);
      if (evidence.againstLock(quality)) {
        // The loops coast, so that they are where they were if the signal comes back.
        return evidence.judge(quality).worse(Verdict.SUSPECT);
      }
    }
    boolean moving = identifier.moving();
    Verdict verdict = evidence.judge(moving ? quality : followCarrier(history, quality));
    if (rest.skips(quality.error())) {
      identifier.skip();
    } else {
      identifier.learn();
    }
    stopwatch.lap(Step.CHANNEL);
    if (moving) {
      // The block is judged by the channel that was predicted, and delivered with its own.
      equalize(history);
    }
    mayHurry = !evidence.weak();
    return verdict;
  }

  @Override
  boolean deliver(Block out, boolean withVariances) {
    locate(out);
    write(equalizer, synchronizer.block(), out, withVariances);
    if (withVariances) {
      identifier.addUncertainty(layout.data(synchronizer.block()), out.variances);
    }
    return out.count > 0;
  }

  @Override
  double start() {
    Cursor cursor = synchronizer.cursor();
    return cursor.time() + (identifier.tracker().firstPath() - guardBefore()) * cursor.step;
  }

  @Override
  int heldBlocks() {
    return heldBlocks;
  }

  @Override
  void reset() {
    suspects = 0;
    mayHurry = false;
    evidence.reset();
    steering.reset();
    rest.wake();
    identifier.reset();
  }

  /** Updates on leaving a block, so that the block is delivered as it was received. */
  @Override
  void leave() {
    boolean young = synchronizer.cursor().time() < YOUNG_BLOCKS * schedule.period();
    if (!identifier.moving() && identifier.hasResidual() && (young || identifier.due())) {
      followDc();
    }
    if (!identifier.moving() && identifier.due()) {
      updateStill();
      identifier.watchPhases();
      transform.follow(response(), mayHurry ? identifier.noise() : Double.POSITIVE_INFINITY);
    }
    if (identifier.moving()) {
      identifier.watchPhases();
      predictMoving();
      transform.follow(response(), Double.POSITIVE_INFINITY);
    }
  }

  @Override
  double lookAhead() {
    return layout.waveform().overhang();
  }

  @Override
  ChannelStatistics statistics() {
    return identifier.statistics(schedule.period());
  }

  private void predictMoving() {
    long block = synchronizer.block();
    long distance =
        schedule.bodyStart(block + synchronizer.direction()) - schedule.bodyStart(block);
    double period = schedule.period();
    steering.steer(period);
    synchronizer.cursor().move(identifier.predict((double) distance / period));
  }

  private void updateStill() {
    Cursor cursor = synchronizer.cursor();
    ChannelTracker channel = identifier.tracker();
    double elapsed = synchronizer.direction() * identifier.sinceUpdate() * schedule.period();
    cursor.move(identifier.update(cursor.interpolating));
    if (channel.settled() || cursor.interpolating) {
      double chance = 3 * Math.sqrt(channel.delayVariance(identifier.noise()));
      double delay = channel.delay() + GRID_GAIN * channel.offGrid();
      clock.follow(delay, channel.share(), chance, elapsed);
    } else {
      clock.reset();
    }
    synchronizer.retune();
    identifier.reviseNoise();
    if (mayHurry) {
      identifier.considerMoving();
    }
    rest.consider(mayHurry && identifier.still());
  }

  @Override
  EqualizerMethod equalizerMethod() {
    return equalizer.method();
  }

  @Override
  Band band() {
    return band;
  }

  @Override
  Iq response() {
    return identifier.tracker().response();
  }

  Equalizer equalizer() {
    return equalizer;
  }

  private Quality equalize(History history) {
    chain.receive(history);
    return equalizer.assess();
  }

  /** A correction that the block itself would gain from is made at once. */
  private Quality followCarrier(History history, Quality quality) {
    double radians = Math.max(-0.5, Math.min(0.5, quality.gainIm()));
    // Decisions that are often wrong tell less of the phase, so the loop narrows below 5 dB.
    double snr = quality.information() * snrScale;
    carrier.followPhase(
        radians, Math.max(LEAST_PHASE_GAIN, phaseGain * Math.min(1, snr * snr / 10)));
    double square = radians * radians;
    boolean worthIt = square * quality.information() > 8 && square > 0.03 * quality.error();
    return worthIt ? equalize(history) : quality;
  }

  private void followDc() {
    Cursor cursor = synchronizer.cursor();
    if (band.blockBins() <= DC_LINE_BINS && Math.abs(cursor.frequency * cursor.step) <= 0.3) {
      transform.apply(synchronizer.dcResponse(), transform.lead(), dcSpectrum);
      synchronizer.alignDc(dcSpectrum);
      double line = FAINT_DC * synchronizer.gain() * band.size();
      double noise = layout.waveform().ofdm() ? identifier.noise() : Double.POSITIVE_INFINITY;
      dcRemoval.follow(identifier.residual(), dcSpectrum, band.size(), line * line, noise);
    }
  }
}
