package blocklock.dsp.demodulate;

import blocklock.dsp.equalize.Quality;

/** The mean quality of a run of blocks. */
final class Tally {
  private double error;
  private double errorSquares;
  private double pilotGain;
  private double pilotWeight;
  private int blocks;
  private int decided;

  void clear() {
    error = 0;
    errorSquares = 0;
    pilotGain = 0;
    pilotWeight = 0;
    blocks = 0;
    decided = 0;
  }

  void add(Quality quality) {
    if (quality.dataCells() > 0) {
      blocks++;
      error += quality.error();
      errorSquares += quality.error() * quality.error();
      decided += quality.hasDecisions() ? 1 : 0;
    }
    if (quality.hasPilots()) {
      pilotGain += quality.pilotGainRe() / quality.pilotChanceVariance();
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

  boolean decidedAll() {
    return decided == blocks;
  }

  /** Whether the pilots are there, at {@code sigmas} beyond what data in their place would give. */
  boolean pilotsShow(double sigmas) {
    return pilotGain > 0.7 * pilotWeight && pilotGain > sigmas * Math.sqrt(pilotWeight / 2);
  }
}
