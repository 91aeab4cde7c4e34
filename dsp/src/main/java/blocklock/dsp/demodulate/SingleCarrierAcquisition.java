package blocklock.dsp.demodulate;

import blocklock.dsp.channel.BlindEqualizer;
import blocklock.dsp.channel.BlindEstimator;
import blocklock.dsp.channel.PeriodicModulationEstimator;
import blocklock.dsp.channel.Spectra;
import blocklock.dsp.channel.SubspaceEstimator;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import org.jspecify.annotations.Nullable;

/**
 * Acquires a single carrier that has pilots. The channel comes first, by a method that is blind to
 * the carrier. The carrier then shows in the equalized symbols, and the pilots give the scalar and
 * the delay that blind methods leave open.
 */
final class SingleCarrierAcquisition extends Acquisition {
  /**
   * Correlators and the energy dip point at the middle of the paths. These shares of the guard go
   * back.
   */
  private static final double[] BACK_OFFS = {0.25, 0.625, 0};

  private static final double[] NO_BACK_OFF = {0};

  private final CoherentTracker tracker;
  private final Trial trial;
  private final Spectra spectra;
  private final BlindEqualizer blind;
  private final SymbolCarrier carrier;
  private final @Nullable BlindEstimator estimator;
  private final ChannelMethod method;
  private final boolean fallsBack;
  private final double[] backOffs;
  private final Iq taps;

  /** With {@code fallsBack}, pilots and cumulants are tried where the method itself fails. */
  SingleCarrierAcquisition(
      Tuning tuning, ReceiverSettings methods, SearchPlan plan, boolean fallsBack) {
    super(tuning, methods, plan, COHERENT_SIGNIFICANCE);
    this.fallsBack = fallsBack;
    method = methods.channel();
    tracker = new CoherentTracker(tuning, layout, filter, methods.equalizer());
    trial = new Trial(tracker, excerpt);
    spectra = new Spectra(waveform, capacity);
    blind = new BlindEqualizer(layout, spectra, guard);
    carrier = new SymbolCarrier(layout, spectra, blind, capacity);
    estimator =
        switch (method) {
          case PERIODIC_MODULATION -> new PeriodicModulationEstimator(waveform);
          case SUBSPACE -> new SubspaceEstimator(waveform, methods.repetitionIndex());
          default -> null;
        };
    backOffs =
        switch (methods.sync()) {
          case CML, UML, VAN_DE_BEEK, ENERGY -> BACK_OFFS;
          default -> NO_BACK_OFF;
        };
    taps = new Iq(guard + 1);
  }

  @Override
  Tracker tracker() {
    return tracker;
  }

  @Override
  boolean lockOn(History history) {
    int found = synchronizeByGuard(history);
    channelMethod = method;
    for (int i = 0; estimator != null && i < backOffs.length; i++) {
      int start = load(found - (int) Math.round(backOffs[i] * guard));
      int blocks = (excerpt.count() - start) / schedule.cycleLength();
      if (blocks < estimator.minimumBlocks()) {
        break;
      }
      estimator.estimate(excerpt.samples, start, blocks, taps);
      blind.start(taps, taps.length());
      if (passes(history) || passesRefined(history)) {
        return true;
      }
    }
    if (estimator != null && !fallsBack) {
      return false;
    }
    // With no estimate at all, the strongest path alone is a start that cumulants can work from.
    load(detector.start() - guard / 4);
    taps.clear();
    taps.set(guard / 4, 1, 0);
    blind.start(taps, taps.length());
    boolean locked = passesRefined(history);
    channelMethod = locked ? ChannelMethod.PILOTS : method;
    return locked;
  }

  private int load(int start) {
    int inCycle = Math.floorMod(start, schedule.cycleLength());
    spectra.load(excerpt.samples, excerpt.count(), inCycle);
    return inCycle;
  }

  private boolean passesRefined(History history) {
    blind.refine();
    return passes(history);
  }

  private boolean passes(History history) {
    Trial.Guess guess = carrier.find();
    return guess != null && trial.passes(history, guess, false);
  }
}
