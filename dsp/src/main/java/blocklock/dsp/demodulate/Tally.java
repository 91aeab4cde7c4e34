package blocklock.dsp.demodulate;

import blocklock.dsp.equalize.Quality;

/** The mean quality of a run of blocks. */
final class Tally {
  private double error;
  private double errorSquares;
  private double pilotGain;
  private double pilotWeight;
  private double pilotMisfit;
  private double pilotPrecision;
  private double power;
  private int blocks;
  private int decided;

  void clear() {
    error = 0;
    errorSquares = 0;
    pilotGain = 0;
    pilotWeight = 0;
    pilotMisfit = 0;
    pilotPrecision = 0;
    power = 0;
    blocks = 0;
    decided = 0;
  }

  void add(Quality quality) {
    if (quality.dataCells() > 0) {
      blocks++;
      error += quality.error();
      errorSquares += quality.error() * quality.error();
      power += quality.hasDecisions() ? quality.power() : 0;
      decided += quality.hasDecisions() ? 1 : 0;
    }
    if (quality.hasPilots()) {
      pilotGain += quality.pilotGainRe() / quality.pilotChanceVariance();
      pilotMisfit += quality.pilotMisfit();
      pilotPrecision += quality.pilotPrecision();
      pilotWeight += 1 / quality.pilotChanceVariance();
    }
  }

  double error() {
    return error / blocks;
  }

  /** How many independent errors a block's amount to: few, if one null makes most of them. */
  double independentErrors() {
    return error() * error() / Math.max(1e-30, errorSquares / blocks - error() * error());
  }

  /** The mean power of the data cells, noise included. */
  double power() {
    return decided == 0 ? 1 : power / decided;
  }

  /** The mean squared error of the pilots, weighted as {@link #error} is. */
  double pilotError() {
    return pilotMisfit / pilotPrecision;
  }

  boolean decidedAll() {
    return decided == blocks;
  }

  /** Whether the pilots are there, at {@code sigmas} beyond what data in their place would give. */
  boolean pilotsShow(double sigmas) {
    return pilotGain > 0.7 * pilotWeight && pilotGain > sigmas * Math.sqrt(pilotWeight / 2);
  }
}
