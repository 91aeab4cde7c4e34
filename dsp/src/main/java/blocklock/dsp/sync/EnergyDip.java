package blocklock.dsp.sync;

import blocklock.dsp.waveform.Waveform;

/** Takes the quietest stretch of the period for the zero padding. Errs late in multipath. */
public final class EnergyDip extends FoldEstimator {
  public EnergyDip(Waveform waveform) {
    super(waveform);
  }

  @Override
  double costAt(int start) {
    return fold.energy(start);
  }
}
