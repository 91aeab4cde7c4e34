package blocklock.dsp.sync;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.Waveform;

/**
 * The single-path estimators of timing and carrier offset from the cyclic prefix. All maximize
 * {@code |correlation| - weight * energy}, and all peak late in multipath.
 */
public final class CpCorrelator extends FoldEstimator {
  /** What the energy weighs. Equations are those of López-Salcedo and others (2013). */
  public enum Criterion {
    /** 1: conditional maximum likelihood, (63). */
    CML,
    /** 0: unconditional maximum likelihood at low SNR, (73). */
    UML,
    /** SNR / (SNR + 1), here taken from the data (van de Beek and others, 1997). */
    VAN_DE_BEEK
  }

  private final Criterion criterion;
  private double energyWeight;
  private int start;

  public CpCorrelator(Waveform waveform, Criterion criterion) {
    super(waveform);
    this.criterion = criterion;
  }

  @Override
  public int estimate(Iq samples, int count) {
    energyWeight = criterion == Criterion.UML ? 0 : 1;
    start = super.estimate(samples, count);
    if (criterion == Criterion.VAN_DE_BEEK && fold.energy(start) > 0) {
      energyWeight = correlation(start) / fold.energy(start);
      start = search();
    }
    return start;
  }

  /** The last estimate's carrier offset in carrier spacings, modulo one: (66). */
  public double offsetCarriers() {
    return Phasor.turns(fold.correlationRe(start), fold.correlationIm(start));
  }

  @Override
  double costAt(int candidate) {
    return energyWeight * fold.energy(candidate) - correlation(candidate);
  }

  private double correlation(int candidate) {
    double re = fold.correlationRe(candidate);
    double im = fold.correlationIm(candidate);
    return Math.sqrt(re * re + im * im);
  }
}
