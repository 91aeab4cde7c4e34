package blocklock.dsp.acquire;

import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.sync.Detector;
import blocklock.dsp.sync.TimingEstimator;
import blocklock.dsp.sync.TimingEstimators;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.Waveform;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Makes first estimates of a signal in a stretch of history. {@link #detects} is cheap and runs all
 * the time; {@link #acquire} is not, runs only after it, and may do so on another thread.
 */
public abstract class Acquisition {
  /** The carrier offset that is searched for, in cycles per block sample. */
  static final double CARRIER_RANGE = 0.03;

  /** A false alarm costs a coherent receiver only the trial that rejects it. */
  static final double COHERENT_SIGNIFICANCE = 5;

  /**
   * Where no trial of decisions follows, false alarms must be rarer than one in a billion windows.
   */
  static final double SURE_SIGNIFICANCE = 21;

  /**
   * An attempt costs a hundred times as much as a search, so in an empty band the threshold rises
   * by up to this. A signal that is missed for it shows in a longer window, and loses no block.
   */
  private static final double MOST_CAUTION = 5;

  /** The fewest samples whose power says whether a signal is there. */
  private static final int LEAST_PIECE = 128;

  private static final int LEAST_BURST = 24;

  final Waveform waveform;
  final BlockLayout layout;
  final BlockSchedule schedule;
  final int guard;
  final Excerpt excerpt;
  final Detector detector;
  final TimingEstimator timing;

  /** The most blocks that an excerpt holds. */
  final int capacity;

  final ReceiverSettings methods;

  private final @Nullable SymbolClock symbolClock;
  private final double threshold;
  private double caution;

  /** Whether the waveform's power is the same in every block. */
  private final boolean steady;

  private final double leastTrimmed;
  private final double rangeHz;

  /** When some frame begins, in samples of history, and their count for each block sample. */
  private double frameStart = Double.NaN;

  private double frameStep;
  private double significance;
  private boolean present;
  private int start;

  Acquisition(Setup setup, double threshold) {
    Tuning tuning = setup.tuning();
    SearchPlan plan = setup.plan();
    methods = setup.methods();
    this.threshold = threshold;
    waveform = tuning.waveform();
    layout = setup.layout();
    schedule = layout.plan().schedule();
    guard = waveform.toleratedSpread();
    Interpolator filter = setup.filter();
    capacity = plan.mostBlocks();
    excerpt = new Excerpt(tuning, filter, (int) (capacity * schedule.period()));
    detector = Detector.of(waveform);
    timing = TimingEstimators.create(waveform, methods);
    steady =
        waveform.frame() == null
            && methods.channel() != ChannelMethod.NONE
            && !setup.interpolates();
    rangeHz = setup.rangeHz();
    leastTrimmed = 0.7 * plan.shortestLength() / tuning.step();
    symbolClock =
        tuning.resamples() && (tuning.matches() || tuning.fillsBand())
            ? new SymbolClock(excerpt)
            : null;
  }

  /**
   * What an acquisition is built from.
   *
   * @param asked the methods as the user gave them
   * @param methods the same, with {@code auto} resolved
   * @param interpolates whether the channel comes from the pilots alone
   * @param rangeHz how far to either side the carrier is searched for, if not the usual
   */
  public record Setup(
      Tuning tuning,
      BlockLayout layout,
      Interpolator filter,
      ReceiverSettings asked,
      ReceiverSettings methods,
      SearchPlan plan,
      boolean interpolates,
      double rangeHz) {}

  public static Acquisition of(Setup setup) {
    if (setup.interpolates()) {
      return new PilotAcquisition(setup);
    }
    return switch (setup.methods().channel()) {
      case DIFFERENTIAL, NONE -> new GuardAcquisition(setup);
      case DDST -> new TrainingAcquisition(setup);
      default ->
          setup.tuning().waveform().ofdm()
              ? new OfdmAcquisition(setup)
              : new SingleCarrierAcquisition(setup);
    };
  }

  /** Finds carrier, timing and channel in the excerpt, until an estimate passes the trial. */
  abstract Optional<Acquired> estimate(History history, Trial trial);

  /** Looks for the signal about this carrier, in cycles per sample of history. */
  public final void expectCarrier(double frequency) {
    excerpt.setCentre(frequency);
  }

  /** Takes the frames' timing as known, so that the guard need not show. */
  public final void expectFrame(double start, double step) {
    frameStart = start;
    frameStep = step;
    excerpt.setStep(step);
  }

  public final boolean knowsTiming() {
    return !Double.isNaN(frameStart);
  }

  /** Where the known frame that is nearest to the excerpt's middle begins in it. */
  final int expectedStart() {
    double length = (double) schedule.start(layout.plan().frameBlocks());
    double middle = (excerpt.from() + excerpt.to()) / 2.0;
    double since = (middle - frameStart) / frameStep;
    double inFrame = since - length * Math.rint(since / length);
    return (int) Math.round((middle - excerpt.origin.time()) / excerpt.origin.step - inFrame);
  }

  public final Excerpt excerpt() {
    return excerpt;
  }

  /** Whether the last stretch showed the guard beyond all chance. */
  public final boolean sure() {
    return significance > SURE_SIGNIFICANCE;
  }

  /** The same for the whole of it, before any quiet part was left out. */
  public final boolean present() {
    return present;
  }

  /**
   * Whether the guard shows an SNR of 3 dB or more, beyond all chance. Echoes make it show less.
   */
  final boolean strong() {
    return sure() && detector.signalShare() > 0.66;
  }

  /** Whether it shows so little that decisions may be too poor to lock on. */
  final boolean weak() {
    double half = waveform.constellation().halfSpacing();
    return detector.signalShare() < 1 / (1 + 0.4 * half * half);
  }

  /** The timing estimator's cost at each start in the cycle. */
  public final float[] timingCost() {
    return timing.cost();
  }

  /** Whether the last stretch showed the guard no better than noise now and then does. */
  public final boolean doubtful() {
    return significance < threshold + MOST_CAUTION;
  }

  public final boolean detects(History history, long from, long to) {
    return detects(history, from, to, 0);
  }

  /** The same after so many doubtful stretches in a row have given no lock. Each asks for more. */
  public final boolean detects(History history, long from, long to, long falseAlarms) {
    caution = Math.min(MOST_CAUTION, (double) falseAlarms);
    significance = 0;
    present = false;
    if (knowsTiming()) {
      return excerpt.open(history, from, to);
    }
    if (!excerpt.open(history, from, to) || !showsGuard()) {
      return false;
    }
    present = sure();
    if (!steady || !excerpt.trim(history, (int) Math.max(LEAST_PIECE, schedule.period()))) {
      return true;
    }
    // A signal that goes on will fill a later window. A burst that is over gets no better chance.
    boolean whole = excerpt.from() > from && excerpt.to() < to;
    double least = whole ? Math.min(leastTrimmed, LEAST_BURST * schedule.period()) : leastTrimmed;
    return excerpt.count() >= least && showsGuard();
  }

  private boolean showsGuard() {
    boolean enough = excerpt.count() >= timing.minimumSamples();
    significance = enough ? detector.significance(excerpt.samples, excerpt.count()) : 0;
    return significance > threshold + caution;
  }

  /** Works on the stretch last detected. The last estimate tried is the one that it accepts. */
  public final Optional<Acquired> acquire(History history, Trial trial) {
    if (symbolClock != null) {
      symbolClock.align(history);
    }
    return estimate(history, trial);
  }

  /** A lock by the methods that were chosen, if there is one. */
  final Optional<Acquired> lockedIf(boolean passed) {
    return passed ? Optional.of(new Acquired(methods.sync(), methods.channel())) : Optional.empty();
  }

  /** Takes off the part of the carrier offset that the detector shows, then finds the timing. */
  final int synchronizeByGuard(History history) {
    excerpt.retune(detector.offsetCarriers() / waveform.blockSize());
    excerpt.read(history);
    return synchronize();
  }

  /** Returns where a cycle of blocks starts in the excerpt. */
  final int synchronize() {
    start = timing.estimate(excerpt.samples, excerpt.count());
    return start;
  }

  public final int lastStart() {
    return start;
  }

  /** The whole carriers that an OFDM signal is searched for on either side. */
  final int carrierRange() {
    int size = waveform.blockSize();
    if (rangeHz > 0) {
      return Math.min(size / 2, (int) Math.ceil(rangeHz * size / waveform.rate()));
    }
    return Math.min(size / 4, Math.max(8, (int) Math.ceil(CARRIER_RANGE * size)));
  }
}
