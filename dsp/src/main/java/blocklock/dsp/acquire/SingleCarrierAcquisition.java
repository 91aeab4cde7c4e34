package blocklock.dsp.acquire;

import blocklock.dsp.channel.BlindEqualizer;
import blocklock.dsp.channel.BlindEstimator;
import blocklock.dsp.channel.PeriodicModulationEstimator;
import blocklock.dsp.channel.Spectra;
import blocklock.dsp.channel.SubspaceEstimator;
import blocklock.dsp.frontend.History;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;
import java.util.Optional;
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

  /** Fewer pilots than this do not stand out of noise as strong as they are. */
  private static final int LONG_LOOK_BLOCKS = 100;

  private final Spectra spectra;
  private final BlindEqualizer blind;
  private final SymbolCarrier carrier;
  private final @Nullable BlindEstimator estimator;
  private final ChannelMethod method;
  private final boolean fallsBack;
  private final double[] backOffs;
  private final Iq taps;
  private final MovingStart moving;
  private final boolean syncFallsBack;

  SingleCarrierAcquisition(Setup setup) {
    super(setup, COHERENT_SIGNIFICANCE);
    fallsBack = setup.asked().channel() == ChannelMethod.AUTO;
    method = methods.channel();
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
    moving = new MovingStart(layout, excerpt);
    syncFallsBack = setup.asked().sync() == SyncMethod.AUTO;
  }

  @Override
  Optional<Acquired> estimate(History history, Trial trial) {
    moving.mark();
    int found = synchronizeByGuard(history);
    for (int i = 0; estimator != null && i < backOffs.length; i++) {
      int start = load(found - (int) Math.round(backOffs[i] * guard));
      int blocks = (excerpt.count() - start) / schedule.cycleLength();
      if (blocks < estimator.minimumBlocks()) {
        break;
      }
      estimator.estimate(excerpt.samples, start, blocks, taps);
      blind.start(taps, taps.length());
      if (passes(history, trial) || passesRefined(history, trial)) {
        return lockedIf(true);
      }
    }
    if (estimator != null && !fallsBack) {
      return Optional.empty();
    }
    // A method that the user has named is not replaced, and one that is gets no credit.
    boolean byDetector = syncFallsBack && estimator != null;
    int start = byDetector ? detector.start() : found;
    SyncMethod detectors = waveform.cyclicPrefix() ? SyncMethod.UML : SyncMethod.ENERGY;
    // With no estimate at all, the strongest path alone is a start that cumulants can work from.
    load(start - guard / 4);
    taps.clear();
    taps.set(guard / 4, 1, 0);
    blind.start(taps, taps.length());
    return passesRefined(history, trial) || (strong() && moving.passes(history, trial, start))
        ? Optional.of(new Acquired(byDetector ? detectors : methods.sync(), ChannelMethod.PILOTS))
        : Optional.empty();
  }

  private int load(int start) {
    int inCycle = Math.floorMod(start, schedule.cycleLength());
    spectra.load(excerpt.samples, excerpt.count(), inCycle);
    return inCycle;
  }

  private boolean passesRefined(History history, Trial trial) {
    blind.refine();
    return passes(history, trial);
  }

  private boolean passes(History history, Trial trial) {
    // Where the guard shows a weak signal, the long look is the likelier to work.
    FirstEstimate estimate = looksLong() ? carrier.findWeak() : null;
    if (estimate != null && trial.run(history, estimate).passed()) {
      return true;
    }
    estimate = carrier.find();
    return estimate != null && trial.run(history, estimate).passed();
  }

  private boolean looksLong() {
    return spectra.count() >= LONG_LOOK_BLOCKS && weak();
  }
}
