package blocklock.dsp.acquire;

import blocklock.dsp.channel.PilotLattice;
import blocklock.dsp.frontend.History;
import java.util.List;
import java.util.Optional;

/** Acquires OFDM whose pilots are dense enough to give the channel by themselves. */
final class PilotAcquisition extends Acquisition {
  /** Where the middle of the paths may lie after the main one, in guards. The first wins a tie. */
  private static final double[] CENTRES = {0, 0.42, -0.42};

  /** Another centre must explain each data cell better by this many nats. */
  private static final double CLEARLY_BETTER = 0.002;

  /**
   * A place this many nats less likely than the best is not tried. Continual pilots agree at any
   * place in the frame, so a trial could pass it while the signal is in a fade.
   */
  private static final double RULED_OUT = 12;

  private final GridSearch grid;
  private final int backOff;
  private final int gap;
  private final boolean aliases;

  PilotAcquisition(Setup setup) {
    super(setup, COHERENT_SIGNIFICANCE);
    grid = new GridSearch(layout, excerpt, capacity);
    backOff = guard / 4;
    PilotLattice lattice = new PilotLattice(layout.plan(), 0);
    gap = lattice.gap();
    aliases = lattice.aliasPeriod() < 2.2 * guard;
  }

  @Override
  Optional<Acquired> estimate(History history, Trial trial) {
    List<GridSearch.Candidate> candidates;
    if (knowsTiming()) {
      excerpt.read(history);
      candidates = grid.known(history, expectedStart() - backOff);
    } else {
      candidates = grid.candidates(history, synchronizeByGuard(history) - backOff, carrierRange());
    }
    for (GridSearch.Candidate candidate : candidates) {
      if (candidate.score() < candidates.get(0).score() - RULED_OUT) {
        break;
      }
      // Pilots further apart than one gap may have faded into anything.
      grid.tune(history, candidate, gap, knowsTiming());
      if (passes(history, trial, candidate)) {
        return lockedIf(true);
      }
    }
    return Optional.empty();
  }

  private boolean passes(History history, Trial trial, GridSearch.Candidate candidate) {
    if (!aliases) {
      return trial.run(history, estimate(candidate, 0)).passed();
    }
    double best = Double.NaN;
    double least = Double.POSITIVE_INFINITY;
    for (double centre : CENTRES) {
      Trial.Fit fit = trial.run(history, estimate(candidate, centre));
      if (fit.passed() && fit.error() < least - CLEARLY_BETTER) {
        least = fit.error();
        best = centre;
      }
    }
    return !Double.isNaN(best) && trial.run(history, estimate(candidate, best)).passed();
  }

  private FirstEstimate estimate(GridSearch.Candidate candidate, double centre) {
    int middle = grid.spectra().count() / 2;
    return FirstEstimate.ofTiming(
        grid.spectra().position(middle),
        candidate.first() + middle,
        backOff + (int) (centre * guard));
  }
}
