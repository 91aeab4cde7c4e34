package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Excerpt;
import blocklock.dsp.acquire.Trial;
import blocklock.dsp.acquire.Trial.Fit;
import blocklock.dsp.channel.Band;
import blocklock.dsp.channel.ChannelIdentifier;
import blocklock.dsp.channel.ChannelStatistics;
import blocklock.dsp.channel.DifferentialReference;
import blocklock.dsp.channel.ReferenceResponse;
import blocklock.dsp.equalize.BlockEqualizer;
import blocklock.dsp.equalize.DifferentialEqualizer;
import blocklock.dsp.equalize.Observation;
import blocklock.dsp.equalize.RawCells;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.sync.ClockLoop;
import blocklock.dsp.sync.GuardMeter;
import blocklock.dsp.sync.Synchronizer;
import blocklock.dsp.transform.GuardTransform;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.KnownCells;
import blocklock.dsp.waveform.PhaseReference;
import blocklock.dsp.waveform.Waveform;
import org.jspecify.annotations.Nullable;

/**
 * Steers the chain by the guard, and gives differential products or raw cells. Where a frame begins
 * with a known block, its impulse response places the window and tells the first path.
 */
final class GuardTracker extends Tracker {
  /** Raw signals may leave blocks empty, as LTE does for half a frame, and still be there. */
  private static final int RAW_PATIENCE = 128;

  private static final int DIFFERENTIAL_PATIENCE = 16;
  private static final int MOST_PATIENT_SAMPLES = 1 << 19;
  private static final double FREQUENCY_GAIN = 0.4;
  private static final double CLOCK_GAIN = 0.125;

  /** A slip of this many samples a block turns the outermost carriers by -40 dB. */
  private static final double HARMLESS_LAG = 0.003;

  /** A null symbol with this share of a block's power is no null. */
  private static final double LOUDEST_NULL = 0.7;

  /** A tone correlates in the guard too. It shows as a profile that stays flat for this long. */
  private static final int FLAT_UPDATES = 4;

  private final boolean prefix;
  private final int nullLength;
  private final int interval;
  private final int patience;
  private final GuardMeter meter;
  private final GuardTransform transform;
  private final DifferentialReference reference;
  private final @Nullable DifferentialEqualizer differential;
  private final @Nullable ReferenceResponse paths;
  private final RawCells raw;
  private final Chain chain;
  private final ClockLoop clock;
  private final LockTest lockTest;
  private int sinceUpdate;
  private int flatUpdates;
  private boolean previousTrusted;
  private boolean hasData;

  private GuardTracker(
      Tuning tuning, BlockLayout layout, Synchronizer cutter, GuardMeter meter, boolean coded) {
    super(tuning, layout, cutter);
    this.meter = meter;
    Waveform waveform = layout.waveform();
    prefix = waveform.cyclicPrefix();
    var frame = waveform.frame();
    nullLength = frame == null ? 0 : frame.nullLength();
    interval = Math.max(8, Math.min(32, 512 / schedule.shortestGuard()));
    int affordable =
        Math.max(DIFFERENTIAL_PATIENCE, (int) (MOST_PATIENT_SAMPLES / schedule.period()));
    patience = Math.min(affordable, coded ? DIFFERENTIAL_PATIENCE : RAW_PATIENCE);
    lockTest = new LockTest(1, 0.4, patience * GuardMeter.ABSENT);
    clock =
        new ClockLoop(
            cutter,
            new ClockLoop.Settings(
                0, CLOCK_GAIN, CLOCK_GAIN, HARMLESS_LAG, Double.POSITIVE_INFINITY));
    transform = GuardTransform.toCells(waveform);
    reference = new DifferentialReference(layout);
    differential = coded ? new DifferentialEqualizer(layout, schedule.period()) : null;
    KnownCells known = PhaseReference.cellsOf(waveform);
    paths = coded && known.count() > 0 ? new ReferenceResponse(layout, known) : null;
    raw = new RawCells(layout);
    ChannelIdentifier identifier = coded ? this::identify : ChannelIdentifier.none();
    BlockEqualizer equalizer = differential == null ? raw : differential;
    chain = new Chain(dcRemoval, cutter, transform, identifier, equalizer, this::judge, stopwatch);
  }

  static GuardTracker of(
      Tuning tuning, BlockLayout layout, Interpolator filter, boolean differential) {
    GuardMeter meter = new GuardMeter(layout.waveform());
    Synchronizer cutter = new Synchronizer(tuning, filter, meter.lead(), meter.length(), 1);
    return new GuardTracker(tuning, layout, cutter, meter, differential);
  }

  @Override
  Trial trial(Excerpt excerpt) {
    return (history, estimate) -> {
      start(excerpt.cursorAt(estimate), estimate.block(), excerpt.gain());
      return holds(history, excerpt.from(), excerpt.to()) ? Fit.UNMEASURED : Fit.FAILED;
    };
  }

  @Override
  Verdict receive(History history) {
    if (flatUpdates >= FLAT_UPDATES
        || (startsFrame() && nullPower(history) > LOUDEST_NULL * meter.power())) {
      return Verdict.LOST;
    }
    hasData = chain.receive(history) != null;
    Verdict verdict = paths != null && paths.misplaced() ? Verdict.LOST : lockTest.verdict();
    boolean trusted = verdict == Verdict.TRUSTED;
    if (differential != null && hasData && trusted && previousTrusted && !meter.wasLoud()) {
      double chance = 5 * Math.sqrt(CLOCK_GAIN * differential.delayVariance());
      clock.follow(differential.delay(), 0, chance, schedule.period());
    }
    previousTrusted = trusted && !meter.wasLoud();
    sinceUpdate += trusted ? 1 : 0;
    return verdict;
  }

  @Override
  boolean deliver(Block out, boolean withVariances) {
    if (hasData) {
      locate(out);
      write(differential == null ? raw : differential, synchronizer.block(), out, withVariances);
    }
    return hasData;
  }

  @Override
  double start() {
    Cursor cursor = synchronizer.cursor();
    return cursor.time() + ((paths == null ? 0 : paths.firstPath()) - guardBefore()) * cursor.step;
  }

  @Override
  @Nullable Band band() {
    return paths != null && paths.measured() ? paths.band() : null;
  }

  @Override
  @Nullable Iq response() {
    return paths != null && paths.measured() ? paths.response() : null;
  }

  @Override
  ChannelStatistics statistics() {
    ChannelStatistics known = paths == null ? ChannelStatistics.UNKNOWN : paths.statistics();
    return differential == null
        ? known
        : new ChannelStatistics(known.delaySpread(), known.dopplerSpread(), differential.snr());
  }

  @Override
  long earliest() {
    return synchronizer.earliest(startsFrame() ? nullLength : 0);
  }

  @Override
  int heldBlocks() {
    return 2 * patience;
  }

  @Override
  void reset() {
    lockTest.reset();
    reference.reset();
    flatUpdates = 0;
  }

  @Override
  void leave() {
    if (sinceUpdate < interval) {
      return;
    }
    sinceUpdate = 0;
    int shift = meter.recentre();
    synchronizer.cursor().move(shift);
    if (differential != null && shift != 0) {
      reference.shift(shift);
    }
    if (paths != null) {
      paths.shift(shift);
    }
    if (prefix) {
      flatUpdates = meter.standsOut() ? 0 : flatUpdates + 1;
      placeWindow();
      carrier.followFrequency(meter.takeTurns(), layout.waveform().blockSize(), FREQUENCY_GAIN);
    }
  }

  private @Nullable Observation identify(Iq spectrum, long block) {
    if (paths != null && startsFrame()) {
      paths.measure(spectrum);
      if (paths.measured()) {
        placeWindow();
      }
    }
    return reference.identify(spectrum, block);
  }

  private void placeWindow() {
    transform.setBackOff(
        paths != null && paths.measured()
            ? Math.max(0, Math.min(meter.lead(), -paths.windowStart()))
            : meter.backOff());
  }

  private void start(Cursor at, long number, double gain) {
    synchronizer.start(at, number, gain);
    raw.setGain(gain);
    meter.reset();
    clock.reset();
    if (differential != null) {
      differential.reset();
    }
    if (paths != null) {
      paths.reset();
    }
    sinceUpdate = 0;
    transform.setBackOff(prefix ? schedule.shortestGuard() / 4 : 0);
  }

  /** Tests the lock on a whole stretch, and ends in its middle. */
  private boolean holds(History history, long from, long to) {
    // Noise at either end of the stretch could have been taken for a frame's null.
    Verdict worst = nullLength > 0 ? Verdict.TRUSTED : Verdict.SUSPECT;
    return sweep(history, 1, from, to) != Verdict.LOST
        && sweep(history, -1, from, to).compareTo(worst) <= 0
        && sweep(history, 1, from, to).compareTo(worst) <= 0
        && sweep(history, -1, (from + to) / 2, to) != Verdict.LOST;
  }

  private void judge(Iq samples) {
    lockTest.add(0, meter.add(samples));
    boolean learns = lockTest.verdict() == Verdict.TRUSTED && !meter.wasLoud();
    if (learns) {
      meter.addEchoes(samples, schedule.bodyStart(synchronizer.block()));
    }
    if (differential != null) {
      differential.setTrusted(learns);
    }
  }

  /** The power in the middle of the null before the present block, clear of any echo. */
  private double nullPower(History history) {
    int count = Math.max(1, Math.min(layout.waveform().blockSize(), nullLength / 2));
    return synchronizer
        .read(history, -guardBefore() - nullLength / 4 - count, count)
        .meanPower(0, count);
  }

  private boolean startsFrame() {
    return nullLength > 0 && Math.floorMod(synchronizer.block(), schedule.cycleBlocks()) == 0;
  }
}
