package blocklock.dsp.channel;

import blocklock.dsp.kernel.Phasor;

/** How the pilots of one block differ from the response that was made for it. */
final class PilotResidual {
  /** A common phase error is taken out if its square is this many times its variance. */
  private static final double SIGNIFICANCE = 9;

  private double re;
  private double im;
  private double energy;
  private double freedom;

  void reset() {
    re = 0;
    im = 0;
    energy = 0;
    freedom = 0;
  }

  /** Adds the sums of {@code seen conj(expected)} and of the squared differences. */
  void add(double productRe, double productIm, double differences, double degreesOfFreedom) {
    re += productRe;
    im += productIm;
    energy += differences;
    freedom += degreesOfFreedom;
  }

  double freedom() {
    return freedom;
  }

  /** The phase error that all carriers share, as an oscillator's noise gives; 0 if none shows. */
  double commonTurns() {
    return freedom >= 16 && 2 * im * im * freedom > SIGNIFICANCE * energy * re
        ? Phasor.turns(re, im)
        : 0;
  }

  /** The noise variance of a bin, once that error is out. */
  double noise() {
    double explained = commonTurns() == 0 ? 0 : 2 * (Math.hypot(re, im) - re);
    return Math.max(0, energy - explained) / freedom;
  }
}
