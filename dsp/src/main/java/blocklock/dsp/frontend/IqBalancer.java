package blocklock.dsp.frontend;

import blocklock.dsp.kernel.Iq;

/**
 * Corrects gain and phase imbalance blindly, by making Q as strong as I and uncorrelated with it.
 * That is right for any signal but BPSK on a single carrier with no carrier offset.
 */
final class IqBalancer {
  private static final int MEMORY_SEGMENTS = 2048;

  private double inPhase;
  private double quadrature;
  private double cross;
  private int segments;
  private float keep = 1;
  private float leak;

  /** Forgets all that it has learnt. */
  void restart() {
    inPhase = 0;
    quadrature = 0;
    cross = 0;
    segments = 0;
  }

  /** Learns from a segment of samples that still have this DC. */
  void learn(Iq segment, int from, int to, float dcRe, float dcIm) {
    double sumI = 0;
    double sumQ = 0;
    double sumCross = 0;
    for (int i = from; i < to; i++) {
      double re = segment.re[i] - dcRe;
      double im = segment.im[i] - dcIm;
      sumI += re * re;
      sumQ += im * im;
      sumCross += re * im;
    }
    segments = Math.min(segments + 1, MEMORY_SEGMENTS);
    inPhase += (sumI - inPhase) / segments;
    quadrature += (sumQ - quadrature) / segments;
    cross += (sumCross - cross) / segments;
    double independent = quadrature - cross * cross / inPhase;
    // A Q that is next to nothing, or a copy of I, is no imbalance that can be undone.
    if (independent > inPhase / 16) {
      keep = (float) Math.sqrt(inPhase / independent);
      leak = (float) (keep * cross / inPhase);
    }
  }

  void correct(Iq samples, int from, int to) {
    for (int i = from; i < to; i++) {
      samples.im[i] = keep * samples.im[i] - leak * samples.re[i];
    }
  }
}
