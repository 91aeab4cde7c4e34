package blocklock.dsp.acquire;

import blocklock.dsp.acquire.GridSearch.Candidate;
import blocklock.dsp.acquire.Trial.Fit;
import blocklock.dsp.channel.PilotEstimator;
import blocklock.dsp.channel.Spectra;
import blocklock.dsp.frontend.History;
import blocklock.dsp.kernel.Iq;
import java.util.Optional;

/**
 * Acquires OFDM or filtered multitone with pilots: timing from the guard or the pulses, then whole
 * carriers and the pattern's phase, then what is left of the carrier and the clock error, then the
 * channel.
 */
final class OfdmAcquisition extends Acquisition {
  /** How much of the channel may come before its main path: echoes mostly follow it. */
  private static final double[] LEADS = {0.08, 0.5, 0.92};

  private static final int SEMI_BLIND = -1;
  private static final int NONE = -2;
  private static final double MOST_EXCESS = 1.4;

  /** In squared half spacings of the constellation. Chance gives 0.67 to 0.8. */
  private static final double POOR_ERROR = 0.4;

  private static final double HARMLESS_ERROR = 0.15;

  /** A right lock's error is about as large as the pilots' scatter, and not this many times it. */
  private static final double OVER_NOISE = 5;

  /** A decision error within this factor of the pilots' noise leaves no other start to try. */
  private static final double AS_GOOD_AS_NOISE = 1.3;

  private final GridSearch grid;
  private final MovingStart moving;
  private final Spectra spectra;
  private final PilotEstimator estimator;
  private final boolean pilotsSuffice;
  private final boolean needsData;
  private final int backOff;
  private final double squaredHalfSpacing;
  private final Iq response;
  private final float[] received;

  /** The pilots' scatter, at the place where they have been steadiest in this excerpt. */
  private double leastNoise;

  OfdmAcquisition(Setup setup) {
    super(setup, COHERENT_SIGNIFICANCE);
    grid = new GridSearch(layout, excerpt, capacity);
    moving = new MovingStart(layout, excerpt);
    spectra = grid.spectra();
    estimator = new PilotEstimator(layout, spectra, capacity, guard);
    pilotsSuffice = PilotEstimator.pilotsSuffice(layout, guard);
    needsData = PilotEstimator.needsData(layout, guard);
    backOff = guard / 4;
    squaredHalfSpacing = Math.pow(waveform.constellation().halfSpacing(), 2);
    response = new Iq(waveform.blockSize());
    received = new float[waveform.blockSize()];
  }

  @Override
  Optional<Acquired> estimate(History history, Trial trial) {
    moving.mark();
    leastNoise = Double.POSITIVE_INFINITY;
    int start = synchronizeByGuard(history) - backOff;
    spectra.setDelay(backOff + timing.fraction());
    boolean triedMoving = false;
    for (Candidate candidate : grid.candidates(history, start, carrierRange())) {
      tune(history, candidate);
      if (!grid.agreesWithPrefix()) {
        continue;
      }
      if (!triedMoving && strong() && estimator.moving()) {
        // An average over a moving channel may pass the trial with half its carriers turned.
        triedMoving = true;
        if (passesMoving(history, trial, start + backOff)) {
          return lockedIf(true);
        }
        tune(history, candidate);
      }
      if (tries(history, trial, candidate)) {
        return lockedIf(true);
      }
    }
    return lockedIf(!triedMoving && strong() && passesMoving(history, trial, start + backOff));
  }

  private void tune(History history, Candidate candidate) {
    grid.tune(history, candidate, Integer.MAX_VALUE, false);
    estimator.gather(candidate.first());
    leastNoise = Math.min(leastNoise, estimator.noise());
  }

  private boolean tries(History history, Trial trial, Candidate candidate) {
    // Pilots cannot tell an early echo from a late one that aliases to it, but the data can.
    int best = NONE;
    double least = Double.POSITIVE_INFINITY;
    for (int lead = needsData ? SEMI_BLIND : 0; lead < (pilotsSuffice ? LEADS.length : 1); lead++) {
      Fit fit = run(history, trial, candidate, lead, false);
      if (fit.passed() && fit.error() < least) {
        if (fit.error() < AS_GOOD_AS_NOISE * estimator.noise()) {
          return true;
        }
        best = lead;
        least = fit.error();
      }
    }
    if (best != NONE) {
      return run(history, trial, candidate, best, false).passed();
    }
    // A tone passes for pilots, so with no decisions to go by the guard must be beyond doubt.
    return pilotsSuffice && sure() && explainsPower(run(history, trial, candidate, 0, true));
  }

  /** Taps enough can fit wrong pilots too, but then have nulls where the data has none. */
  private boolean explainsPower(Fit fit) {
    if (!fit.passed()) {
      return false;
    }
    spectra.meanPower(received);
    float[] power = fit.power();
    double excess = 0;
    for (int bin : layout.used()) {
      excess += received[bin] / (power[bin] + estimator.noise());
    }
    return excess < MOST_EXCESS * layout.used().length;
  }

  private Fit run(
      History history, Trial trial, Candidate candidate, int lead, boolean onPilotsAlone) {
    if (lead == SEMI_BLIND) {
      estimator.extend(response);
    } else {
      estimator.interpolate(backOff, LEADS[lead], response);
    }
    int middle = spectra.count() / 2;
    Fit fit =
        trial.run(
            history,
            new FirstEstimate(
                spectra.position(middle),
                candidate.first() + middle,
                estimator.phase(middle),
                0,
                response,
                estimator.noise(),
                onPilotsAlone));
    boolean poor = fit.error() > POOR_ERROR * squaredHalfSpacing;
    // A comb of pilots in the wrong place is just as steady, and would pass for a weak signal.
    boolean wrongPilots =
        (poor || needlesslyBad(fit)) && pilotsSuffice && !estimator.explains(response);
    return wrongPilots || (poor && needlesslyBad(fit) && !onPilotsAlone) ? Fit.FAILED : fit;
  }

  private boolean passesMoving(History history, Trial trial, int start) {
    Trial wary =
        (samples, first) -> {
          Fit fit = trial.run(samples, first);
          return needlesslyBad(fit) ? Fit.FAILED : fit;
        };
    return moving.passes(history, wary, start);
  }

  /** Bad decisions need noise or motion to explain them, and either would scatter the pilots. */
  private boolean needlesslyBad(Fit fit) {
    return fit.error() > Math.max(HARMLESS_ERROR * squaredHalfSpacing, OVER_NOISE * leastNoise);
  }
}
