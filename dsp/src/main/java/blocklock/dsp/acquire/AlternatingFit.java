package blocklock.dsp.acquire;

import blocklock.dsp.acquire.CellDetector.Prior;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;

/**
 * Improves a model by expectation maximization: soft decisions and least squares in turn. It also
 * settles what decisions leave open, which is the phase ambiguity, the place in the pilot pattern
 * and, on a single carrier, a shift by whole symbols.
 */
final class AlternatingFit {
  private static final int MOST_ROUNDS = 24;
  private static final int RING_ROUNDS = 8;

  /** A round that takes less than this share off the noise is the last. */
  private static final double LEAST_GAIN = 0.02;

  /** A fit that leaves this share of the power is wrong by more than a shift or a turn. */
  private static final double HOPELESS = 0.3;

  private final BlockModel model;
  private final CellDetector detector;
  private final ChannelSolver solver;
  private final int symmetry;
  private final int shifts;
  private double margin;
  private double pilotMisfit;
  private int pilotCount;
  private long rounds;

  AlternatingFit(BlockModel model, CellDetector detector) {
    this.model = model;
    this.detector = detector;
    solver = new ChannelSolver(model);
    symmetry = new SoftSymbol(model.waveform.constellation()).symmetry();
    shifts =
        model.waveform.ofdm() ? 0 : Math.min(model.size / 2 - 1, Math.max(3, model.spread / 2));
  }

  /** The log-likelihood ratio of the fit against its best rival in phase, place or shift. */
  double margin() {
    return margin;
  }

  /** The pilots' squared errors, summed, each in units of its variance. */
  double pilotMisfit() {
    return pilotMisfit;
  }

  int pilotCount() {
    return pilotCount;
  }

  /** The decision steps so far, which measure the work done. */
  long rounds() {
    return rounds;
  }

  /** Fits the taps to the symbols' sizes alone, whatever the carrier. */
  void fitRings() {
    for (int round = 0; round < RING_ROUNDS; round++) {
      detect(Prior.RINGS);
      model.noise = solver.fitTaps() + detector.unexplained();
    }
    detect(Prior.RINGS);
  }

  /**
   * Runs from a first channel and carrier to hard decisions and their least-squares fit. Returns
   * whether it got to a fit that no rival beats.
   */
  boolean converge() {
    detect(Prior.DATA);
    matchPilots();
    for (int tries = 0; tries < 3; tries++) {
      iterate();
      if (model.noise > HOPELESS) {
        return false;
      } else if (!adoptsRival()) {
        return true;
      }
    }
    return false;
  }

  /** Runs on from a fit whose ambiguities are settled. */
  void iterate() {
    double before = Double.POSITIVE_INFINITY;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      detect(Prior.ALL);
      if (round > 0) {
        model.subtract();
        solver.fitCarrier();
      }
      if (round % 4 == 2) {
        model.centre();
      }
      model.noise = solver.fitTaps() + detector.unexplained();
      if (round > 2 && model.noise > (1 - LEAST_GAIN) * before) {
        break;
      }
      before = model.noise;
    }
    detect(Prior.ALL);
    detector.decide();
    model.centre();
    // The taps have been fitted to the noise as well, and have taken their share of it.
    model.noise = solver.fitTaps() / (1 - Math.min(0.5, freeTaps() / model.fitted()));
  }

  /** The taps that count as fitted: each by how far it stands above its own error. */
  private double freeTaps() {
    double error = model.noise / model.fitted();
    double free = 0;
    for (int tap = 0; tap < model.tapCount; tap++) {
      free += model.taps.power(tap) / (model.taps.power(tap) + error);
      free += model.slopes.power(tap) / (model.slopes.power(tap) + 3 * error);
    }
    return free;
  }

  /** Compares the fit with its rivals, and moves to the best. Returns whether that is a rival. */
  boolean adoptsRival() {
    BlockEstimate fit = model.estimate(0);
    int bestShift = 0;
    double least = Double.POSITIVE_INFINITY;
    double second = Double.POSITIVE_INFINITY;
    for (int shift = -shifts; shifts > 0 && shift <= shifts; shift++) {
      double misfit = redecide(shiftTo(fit, shift) || shift == 0);
      second = Math.min(second, Math.max(least, misfit));
      if (misfit < least) {
        least = misfit;
        bestShift = shift;
      }
    }
    boolean changed = shiftTo(fit, bestShift);
    redecide(true);
    if (shifts > 0) {
      margin = Math.min(margin, model.fitted() * Math.log(second / least));
    }
    return changed || bestShift != 0;
  }

  private boolean shiftTo(BlockEstimate fit, int shift) {
    model.restore(fit);
    if (shift != 0) {
      model.start += shift;
      model.forgetCells();
    } else {
      // A second look is clear of what leaks from block to block.
      detect(Prior.DATA);
      model.subtract();
    }
    detect(Prior.DATA);
    return matchPilots();
  }

  private double redecide(boolean afresh) {
    if (afresh) {
      detect(Prior.ALL);
    }
    detector.decide();
    return model.subtract();
  }

  /** Takes the phase and the place that suit the pilots best. Returns whether either changed. */
  private boolean matchPilots() {
    double best = Double.NEGATIVE_INFINITY;
    double second = Double.NEGATIVE_INFINITY;
    int bestPlace = 0;
    int bestTurn = 0;
    for (int place = 0; place < model.waveform.pilotPeriod(); place++) {
      for (int turn = 0; turn < symmetry; turn++) {
        double likelihood = pilotLikelihood(place, turn);
        second = Math.max(second, Math.min(best, likelihood));
        if (likelihood > best) {
          best = likelihood;
          bestPlace = place;
          bestTurn = turn;
        }
      }
    }
    pilotLikelihood(bestPlace, bestTurn);
    margin = best - second;
    boolean changed = bestPlace != model.place || bestTurn != 0;
    if (changed) {
      model.place = bestPlace;
      model.rotate((double) bestTurn / symmetry, 0);
      model.forgetCells();
    } else {
      model.subtract();
    }
    return changed;
  }

  /** The log-likelihood ratio of pilots in these cells against data of unit power. */
  private double pilotLikelihood(int place, int turn) {
    Phasor phasor = new Phasor().set((double) turn / symmetry);
    float[] gains = model.layout.gains();
    double likelihood = 0;
    pilotMisfit = 0;
    pilotCount = 0;
    for (int block = 0; block < model.blocks; block++) {
      int[] indexes = model.layout.pilotIndexes(place + block);
      Iq values = model.layout.pilotValues(place + block);
      Iq seen = detector.seen(block);
      for (int p = 0; p < indexes.length; p++) {
        int i = indexes[p];
        double re = seen.re[i] - gains[i] * (values.re[p] * phasor.re - values.im[p] * phasor.im);
        double im = seen.im[i] - gains[i] * (values.re[p] * phasor.im + values.im[p] * phasor.re);
        double noise = detector.seenNoise(block)[i];
        double asData = noise + gains[i] * gains[i];
        double misfit = (re * re + im * im) / noise;
        likelihood += seen.power(i) / asData + Math.log(asData / noise) - misfit;
        pilotMisfit += misfit;
        pilotCount++;
      }
    }
    return likelihood;
  }

  private void detect(Prior prior) {
    rounds++;
    detector.detect(prior);
  }
}
