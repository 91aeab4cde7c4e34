package blocklock.dsp.acquire;

import blocklock.dsp.frontend.History;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;

/**
 * Finds the phase and rate of the symbol clock from the ripple in the filtered signal's power,
 * after Oerder and Meyr. Estimators that assume one sample a symbol need it first.
 */
final class SymbolClock {
  private static final int PHASES = 3;
  private static final int SEGMENT = 256;
  private static final double RANGE = 3e-4;

  /** A ripple must be this many times the power that chance would give it to say anything. */
  private static final double SIGNIFICANCE = 3;

  private final Excerpt excerpt;
  private final Iq ripple;
  private final Phasor phasor = new Phasor();

  private double re;
  private double im;

  SymbolClock(Excerpt excerpt) {
    this.excerpt = excerpt;
    ripple = new Iq(excerpt.samples.length() / SEGMENT + 1);
  }

  /** Moves the excerpt's origin onto the symbols. It must be read again afterwards. */
  void align(History history) {
    int segments = excerpt.count() / SEGMENT;
    ripple.clear();
    for (int phase = 0; phase < PHASES; phase++) {
      if (phase > 0) {
        excerpt.origin.move(1.0 / PHASES);
        excerpt.read(history);
      }
      phasor.set((double) phase / PHASES);
      for (int i = 0; i < segments; i++) {
        double energy = excerpt.energy(i * SEGMENT, SEGMENT);
        ripple.re[i] += (float) (energy * phasor.re);
        ripple.im[i] += (float) (energy * phasor.im);
      }
    }
    double share = bestStretch(segments);
    if (strength(segments, share) < SIGNIFICANCE * segments * ripple.meanPower(0, segments)) {
      share = 0;
      strength(segments, 0);
    }
    double delay = Phasor.turns(re, im) - (PHASES - 1.0) / PHASES;
    excerpt.origin.move(delay - Math.floor(delay + 0.5));
    excerpt.stretch(share);
  }

  private double bestStretch(int segments) {
    double grid = 0.02 / excerpt.count();
    int steps = (int) (RANGE / grid);
    double best = 0;
    double highest = 0;
    for (int step = -steps; step <= steps; step++) {
      double share = step * grid;
      // A short excerpt says little of the rate, and should then leave it alone.
      double score = strength(segments, share) * (1 - 0.25 * share * share / (RANGE * RANGE));
      if (score > highest) {
        highest = score;
        best = share;
      }
    }
    return best;
  }

  /** Adds up the ripple as it would be in the middle of the excerpt, and returns its power. */
  private double strength(int segments, double share) {
    re = 0;
    im = 0;
    for (int i = 0; i < segments; i++) {
      phasor.set(-share * ((i + 0.5) * SEGMENT - excerpt.count() / 2.0));
      re += ripple.re[i] * phasor.re - ripple.im[i] * phasor.im;
      im += ripple.re[i] * phasor.im + ripple.im[i] * phasor.re;
    }
    return re * re + im * im;
  }
}
