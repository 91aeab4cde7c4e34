package blocklock.dsp.sync;

import blocklock.dsp.subspace.Repetition;
import blocklock.dsp.subspace.Stacking;
import blocklock.dsp.sync.CpCorrelator.Criterion;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.Waveform;

/** Names each timing estimator. */
public final class TimingEstimators {
  private TimingEstimators() {}

  /** Builds the estimator that {@code settings} name, which may not be {@code AUTO}. */
  public static TimingEstimator create(Waveform waveform, ReceiverSettings settings) {
    if (waveform.multitone() != null) {
      // Its CML and UML estimators are one and the same, and no other applies.
      return new MultitoneCorrelator(waveform);
    }
    return switch (settings.sync()) {
      case CML -> new CpCorrelator(waveform, Criterion.CML);
      case UML -> new CpCorrelator(waveform, Criterion.UML);
      case VAN_DE_BEEK -> new CpCorrelator(waveform, Criterion.VAN_DE_BEEK);
      case UML_MULTIPATH -> new MultipathUml(waveform, 0);
      case ENERGY -> new EnergyDip(waveform);
      case RANK_ZP -> byRank(waveform, settings, Stacking.ZeroPadded::new);
      case RANK_CP -> byRank(waveform, settings, Stacking.CyclicPrefix::new);
      case SGB -> byRank(waveform, settings, Stacking.Sgb::new);
      case NEGI_CIOFFI -> byRank(waveform, settings, TimingEstimators::negiCioffi);
      case DDST -> new DdstSynchronizer(waveform);
      case AUTO -> throw new IllegalArgumentException("choose a sync method in place of auto");
    };
  }

  private interface StackingFactory {
    Stacking create(int blockSize, int guardLength);
  }

  private static TimingEstimator byRank(
      Waveform waveform, ReceiverSettings settings, StackingFactory factory) {
    Stacking stacking = factory.create(waveform.blockSize(), Repetition.evenGuardLength(waveform));
    TimingEstimator coarse =
        waveform.cyclicPrefix()
            ? new CpCorrelator(waveform, Criterion.VAN_DE_BEEK)
            : new EnergyDip(waveform);
    return RankSynchronizer.narrowed(stacking, waveform, settings, coarse);
  }

  /** The channel's order is unknown, so this assumes the highest that the method allows. */
  private static Stacking negiCioffi(int blockSize, int guardLength) {
    return new Stacking.NegiCioffi(blockSize, guardLength, guardLength - 1);
  }
}
