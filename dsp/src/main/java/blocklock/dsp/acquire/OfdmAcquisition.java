package blocklock.dsp.acquire;

import blocklock.dsp.acquire.Trial.Fit;
import blocklock.dsp.channel.PilotEstimator;
import blocklock.dsp.channel.Spectra;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.kernel.Iq;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Acquires OFDM with pilots: timing from the guard, then whole carriers and the pattern's phase,
 * then what is left of the carrier and the clock error, then the channel.
 */
final class OfdmAcquisition extends Acquisition {
  /** Zero padding says nothing of the carrier, so this many fractions of a spacing are tried. */
  private static final int FRACTIONS = 8;

  private static final int CANDIDATES = 3;
  private static final int SEARCHED_BLOCKS = 96;

  /** How much of the channel may come before its main path: echoes mostly follow it. */
  private static final double[] LEADS = {0.08, 0.5, 0.92};

  private static final int SEMI_BLIND = -1;
  private static final int NONE = -2;
  private static final double MOST_EXCESS = 1.4;

  /** A decision error within this factor of the pilots' noise leaves no other start to try. */
  private static final double AS_GOOD_AS_NOISE = 1.3;

  private record Candidate(double carriers, int first, double score) {}

  private final Spectra spectra;
  private final CarrierMask mask;
  private final PilotSearch search;
  private final PilotDrift drift;
  private final PilotEstimator estimator;
  private final boolean pilotsSuffice;
  private final boolean needsData;
  private final int backOff;
  private final Iq response;
  private final float[] received;
  private final Cursor synced = new Cursor();
  private final List<Candidate> candidates = new ArrayList<>();

  OfdmAcquisition(Setup setup) {
    super(setup, COHERENT_SIGNIFICANCE);
    spectra = new Spectra(waveform, capacity);
    mask = new CarrierMask(layout);
    search = new PilotSearch(layout);
    drift = new PilotDrift(layout, schedule.period());
    estimator = new PilotEstimator(layout, spectra, capacity, guard);
    pilotsSuffice = PilotEstimator.pilotsSuffice(layout, guard);
    needsData = PilotEstimator.needsData(layout, guard);
    backOff = guard / 4;
    response = new Iq(waveform.blockSize());
    received = new float[waveform.blockSize()];
  }

  @Override
  Optional<Acquired> estimate(History history, Trial trial) {
    int start = Math.floorMod(synchronizeByGuard(history) - backOff, schedule.cycleLength());
    synced.set(excerpt.origin);
    candidates.clear();
    for (int fraction = 0; fraction < (waveform.cyclicPrefix() ? 1 : FRACTIONS); fraction++) {
      load(history, start, (double) fraction / FRACTIONS);
      if (spectra.count() < Math.max(3, 2 * search.shortestLag())) {
        return Optional.empty();
      }
      rank((double) fraction / FRACTIONS);
    }
    for (Candidate candidate : candidates) {
      if (tries(history, trial, start, candidate)) {
        return lockedIf(true);
      }
    }
    return Optional.empty();
  }

  private void load(History history, int start, double carriers) {
    excerpt.origin.set(synced);
    excerpt.retune(carriers / waveform.blockSize());
    reload(history, start);
  }

  private void reload(History history, int start) {
    excerpt.read(history);
    spectra.load(excerpt.samples, excerpt.count(), start);
  }

  private void rank(double fraction) {
    mask.measure(spectra);
    search.measure(
        spectra, Math.min(spectra.count(), Math.max(SEARCHED_BLOCKS, 4 * waveform.pilotPeriod())));
    for (int shift = -carrierRange(); shift <= carrierRange(); shift++) {
      double masked = mask.score(shift) * Math.min(1, (double) SEARCHED_BLOCKS / spectra.count());
      for (int first = 0; first < waveform.pilotPeriod(); first++) {
        candidates.add(new Candidate(shift + fraction, first, masked + search.score(shift, first)));
      }
    }
    candidates.sort(Comparator.comparingDouble(candidate -> -candidate.score()));
    candidates.subList(Math.min(CANDIDATES, candidates.size()), candidates.size()).clear();
  }

  private boolean tries(History history, Trial trial, int start, Candidate candidate) {
    load(history, start, candidate.carriers());
    drift.measure(spectra, candidate.first(), search.shortestLag());
    excerpt.retune(drift.frequency());
    if (drift.stretch() != 0) {
      excerpt.stretch(drift.stretch());
    }
    reload(history, start);
    estimator.gather(candidate.first());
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
    return trial.run(
        history,
        new FirstEstimate(
            spectra.position(middle),
            candidate.first() + middle,
            estimator.phase(middle),
            0,
            response,
            estimator.noise(),
            onPilotsAlone));
  }
}
