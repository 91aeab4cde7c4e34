package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Excerpt;
import blocklock.dsp.acquire.Trial;
import blocklock.dsp.channel.Band;
import blocklock.dsp.channel.ChannelStatistics;
import blocklock.dsp.channel.PilotAgreement;
import blocklock.dsp.channel.PilotInterpolation;
import blocklock.dsp.demodulate.Stopwatch.Step;
import blocklock.dsp.equalize.Equalizer;
import blocklock.dsp.equalize.Observation;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.sync.ClockLoop;
import blocklock.dsp.sync.Synchronizer;
import blocklock.dsp.transform.GuardTransform;
import blocklock.dsp.transform.Transform;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockPlan;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Steers the chain by scattered pilots alone, so it needs no decisions and follows channels that
 * move fast. The loops and the lock test work on the newest block, while the equalizer works on one
 * that is a few blocks older.
 */
final class PilotTracker extends Tracker {
  /** The loops' time constants in blocks. They start shorter, as plain averages. */
  private static final int CARRIER_BLOCKS = 64;

  private static final int CLOCK_BLOCKS = 256;
  private static final int FIRST_BLOCKS = 6;

  /** A slip of this many samples a block turns the outermost carriers by -40 dB. */
  private static final double HARMLESS_LAG = 0.003;

  /** On a weak signal the clock loop narrows, so that noise moves it by no more than this. */
  private static final double CLOCK_JITTER = 10e-6;

  private final Band band;
  private final PilotInterpolation identifier;
  private final Equalizer equalizer;
  private final Chain chain;
  private final ClockLoop clock;
  private final LockTest lockTest = LockTest.ofLikelihoods(1);

  /** Where the blocks lie that wait in the identifier, and where they end. */
  private final Block[] places;

  private final double[] ends;
  private final double lookAhead;
  private int entered;
  private int left;
  private @Nullable Observation ready;
  private Verdict verdict = Verdict.SUSPECT;
  private int corrections;
  private double usualStrength;
  private double lagVariance;

  PilotTracker(Tuning tuning, BlockLayout layout, Interpolator filter, EqualizerMethod method) {
    super(
        tuning,
        layout,
        new Synchronizer(tuning, filter, 0, GuardTransform.windowLength(layout.waveform()), 1));
    band = new Band(layout, 1, false);
    identifier = new PilotInterpolation(layout.plan(), band);
    equalizer = Equalizer.of(layout, method);
    Transform transform = GuardTransform.of(layout.waveform());
    chain =
        new Chain(dcRemoval, synchronizer, transform, identifier, equalizer, cut -> {}, stopwatch);
    clock =
        new ClockLoop(
            synchronizer,
            new ClockLoop.Settings(
                0, 1.0 / CLOCK_BLOCKS, 1.0 / CLOCK_BLOCKS, HARMLESS_LAG, Double.POSITIVE_INFINITY));
    places = new Block[identifier.lookAhead() + 1];
    Arrays.setAll(places, unused -> new Block(0));
    ends = new double[places.length];
    FramePlan plan = layout.plan();
    long entering =
        IntStream.range(0, plan.patternBlocks()).filter(b -> !plan.block(b).empty()).count();
    lookAhead =
        identifier.lookAhead() * schedule.period() * plan.patternBlocks() / (double) entering;
  }

  @Override
  Trial trial(Excerpt excerpt) {
    return new PilotTrial(this, identifier, excerpt);
  }

  /** Starts at a block whose paths lie about {@code centre} samples after its window's start. */
  void start(Cursor at, long number, double gain, int centre) {
    synchronizer.start(at, number, gain / Math.sqrt(band.size()));
    identifier.start(centre);
    clock.reset();
    corrections = 0;
    usualStrength = 0;
    lagVariance = 0;
  }

  /** The block that was equalized last, until it has been delivered. */
  @Nullable Observation ready() {
    return ready;
  }

  @Override
  Verdict receive(History history) {
    ready = null;
    BlockPlan plan = layout.plan().block(synchronizer.block());
    if (plan.empty()) {
      return verdict;
    }
    locate(places[entered]);
    take(chain.receive(history));
    PilotAgreement agreement = identifier.agreement();
    if (!Double.isNaN(agreement.evidence())) {
      lockTest.add(0, LockTest.limit(agreement.evidence()));
      verdict =
          lockTest.verdict().worse(agreement.evidence() < 0 ? Verdict.TRUSTED : Verdict.SUSPECT);
    }
    if (verdict == Verdict.TRUSTED && agreement.strength() > 0) {
      steer(agreement);
    }
    ends[entered] = end();
    entered = (entered + 1) % places.length;
    stopwatch.lap(Step.CHANNEL);
    return verdict;
  }

  @Override
  boolean drain() {
    if (ready != null) {
      return true; // it came out with the block that lost the lock
    }
    take(identifier.next());
    if (ready != null) {
      equalizer.equalize(ready);
    }
    return ready != null;
  }

  @Override
  boolean deliver(Block out, boolean withVariances) {
    Observation block = ready;
    ready = null;
    if (block == null || !layout.plan().block(block.block).carriesCells()) {
      return false;
    }
    out.startSample = places[left].startSample;
    out.cfoHz = places[left].cfoHz;
    out.clockPpm = places[left].clockPpm;
    write(equalizer, block.block, out, withVariances);
    return true;
  }

  @Override
  double deliveredEnd() {
    return ends[left];
  }

  @Override
  double start() {
    Cursor cursor = synchronizer.cursor();
    return cursor.time() + (identifier.firstPath() - guardBefore()) * cursor.step;
  }

  @Override
  int heldBlocks() {
    return 2 * LockTest.HELD_BLOCKS + places.length;
  }

  @Override
  double lookAhead() {
    return lookAhead;
  }

  @Override
  void reset() {
    lockTest.reset();
    identifier.reset();
    verdict = Verdict.SUSPECT;
    entered = 0;
    left = places.length - 1;
    ready = null;
  }

  @Override
  void leave() {
    int shift = identifier.takeShift();
    if (shift != 0) {
      synchronizer.cursor().move(shift);
    }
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
    return identifier.response();
  }

  @Override
  ChannelStatistics statistics() {
    return identifier.statistics();
  }

  private void take(@Nullable Observation observation) {
    ready = observation;
    left = observation == null ? left : (left + 1) % places.length;
  }

  /** A block in a fade shows wild errors, and counts for as little as it is strong. */
  private void steer(PilotAgreement agreement) {
    corrections = Math.min(corrections + 1, CLOCK_BLOCKS);
    int blocks = Math.min(corrections + FIRST_BLOCKS, CLOCK_BLOCKS);
    usualStrength += (agreement.strength() - usualStrength) / Math.min(corrections, CARRIER_BLOCKS);
    double weight = Math.min(1, agreement.strength() / usualStrength);
    carrier.followFrequency(
        agreement.turns(), agreement.lag(), weight / Math.min(blocks, CARRIER_BLOCKS));
    double lag = weight * agreement.delay() * schedule.period() / agreement.lag();
    lagVariance += (lag * lag - lagVariance) / corrections;
    // Fading makes some eight errors in a row alike. Three deviations of their mean are chance.
    double chance = 3 * Math.sqrt(8 * lagVariance / blocks);
    // Over n blocks, a loop of first order keeps 1 / 2n of the variance of its measurements.
    double quiet = lagVariance / (2 * Math.pow(CLOCK_JITTER * schedule.period(), 2));
    clock.follow(lag * CLOCK_BLOCKS / Math.max(blocks, quiet), 0, chance, schedule.period());
  }
}
