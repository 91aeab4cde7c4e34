package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Excerpt;
import blocklock.dsp.acquire.FirstEstimate;
import blocklock.dsp.acquire.Trial;
import blocklock.dsp.channel.DecisionDirected;
import blocklock.dsp.equalize.Observation;
import blocklock.dsp.frontend.History;
import blocklock.dsp.waveform.Constellation;

/**
 * Tries a first estimate by its decisions. It runs the tracker to and fro over the middle of an
 * excerpt until it stops improving, and takes the lock only if data and pilots are then really
 * received. A signal too weak for decisions to show that gets the whole excerpt to prove itself in.
 */
final class DecisionTrial implements Trial {
  private static final int MOST_ROUNDS = 12;
  private static final int WEAK_ROUNDS = 2;

  /** Enough for the loops to settle; more would only cost time. */
  private static final int CELLS_PER_BIT = 4096;

  private static final int LEAST_BLOCKS = 48;

  /** Of the error that decisions have on noise. It is some 12% symbol errors. */
  private static final double ACCEPTED_SHARE = 0.82;

  /** Data passes for pilots at 4 deviations once in 30,000 trials. */
  private static final double PILOT_SIGMAS = 4;

  /** With no decisions to go by, only many pilots will do. */
  private static final double PILOT_ONLY_SIGMAS = 12;

  private static final double WEAK_PILOT_SIGMAS = 8;
  private static final double MOMENT_SIGMAS = 4;

  /** A phase error of 0.2 radians, which would cost 0.2 dB, leaves this much of the moment. */
  private static final double LEAST_MOMENT_SHARE = 0.7;

  /** A tone passes for constant symbols through a channel that lets only a few carriers by. */
  private static final double LEAST_OCCUPIED_SHARE = 0.15;

  /** Under 1% of cells have this many times the power that a right estimate expects. */
  private static final double EXCESS = 5;

  private static final double MOST_UNEXPLAINED = 0.1;

  /** A channel counts as still if taking it so adds no more than this to the error. */
  private static final double STILL_EXCESS = 1.05;

  private final DecisionTracker tracker;
  private final DecisionEvidence evidence;
  private final DecisionDirected identifier;
  private final Excerpt excerpt;
  private final Tally tally = new Tally();
  private final FourthMoment moment;
  private final double longest;
  private long unexplained;
  private long blocks;
  private long from;
  private long to;

  DecisionTrial(
      DecisionTracker tracker,
      DecisionEvidence evidence,
      DecisionDirected identifier,
      Excerpt excerpt) {
    this.tracker = tracker;
    this.evidence = evidence;
    this.identifier = identifier;
    this.excerpt = excerpt;
    Constellation constellation = tracker.layout.waveform().constellation();
    moment = new FourthMoment(constellation, tracker.layout.symbolsPerBlock());
    int cells = CELLS_PER_BIT * constellation.bitsPerSymbol();
    double blocks = Math.max(LEAST_BLOCKS, cells / tracker.band().blockBins());
    longest = blocks * tracker.schedule.period() * tracker.tuning.step();
  }

  @Override
  public Fit run(History history, FirstEstimate estimate) {
    boolean passed = passes(history, estimate);
    // Poor decisions stay under the stricter tests of a moving channel.
    if (passed && identifier.moving() && !evidence.weak() && !passesAsStill(history)) {
      passed = passes(history, estimate);
    }
    return passed ? new Fit(true, tally.error(), identifier.tracker().power()) : Fit.FAILED;
  }

  private boolean passes(History history, FirstEstimate estimate) {
    tracker.start(excerpt.cursorAt(estimate), excerpt.gain(), estimate);
    double whole = 0.88 * (excerpt.to() - excerpt.from());
    cover(Math.min(longest, whole));
    settle(history);
    boolean decided =
        tally.decidedAll() && tally.error() < ACCEPTED_SHARE * evidence.garbageError();
    boolean received =
        decided
            ? tally.pilotsShow(PILOT_SIGMAS)
            : estimate.pilotsSuffice()
                ? tally.pilotsShow(PILOT_ONLY_SIGMAS)
                : provesWeak(history, whole);
    if (!received
        || !explainsPower()
        || identifier.tracker().occupiedShare() < LEAST_OCCUPIED_SHARE) {
      return false;
    }
    return holds(history);
  }

  /**
   * A fit with slopes also rescues a still channel on which the blind estimates have failed. With
   * short blocks, following that from block to block would add enough noise to lose the lock.
   */
  private boolean passesAsStill(History history) {
    double moving = tally.error();
    identifier.holdStill();
    train(history, this::trainAndCompare);
    return tally.error() < STILL_EXCESS * moving
        && tally.pilotsShow(PILOT_SIGMAS)
        && holds(history);
  }

  private boolean holds(History history) {
    evidence.start(tally);
    // Noise at either end has spoilt what was learnt. A later window will be clear of it.
    return tracker.sweep(history, 1, from, to) == Verdict.TRUSTED
        && tracker.sweep(history, -1, from, to) == Verdict.TRUSTED;
  }

  /**
   * Decisions are weighted by the channel's power, so an estimate that has given up most carriers
   * looks good by them. The spectra show whether those carriers are really as weak.
   */
  private boolean explainsPower() {
    if (!tracker.layout.waveform().ofdm() || tracker.band().oversampling() > 1) {
      return true;
    }
    int[] used = tracker.layout.used();
    return unexplained <= MOST_UNEXPLAINED * used.length * blocks;
  }

  private Verdict trainAndCompare(History history) {
    Verdict verdict = tracker.train(history, tally);
    Observation seen = identifier.observation();
    for (int bin : tracker.layout.used()) {
      unexplained += seen.spectrum.power(bin) > EXCESS * (seen.power[bin] + seen.noise) ? 1 : 0;
    }
    blocks++;
    return verdict;
  }

  private void cover(double samples) {
    long middle = (excerpt.from() + excerpt.to()) / 2;
    from = middle - (long) (samples / 2);
    to = middle + (long) (samples / 2);
  }

  private void settle(History history) {
    double error = Double.POSITIVE_INFINITY;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      train(history, this::trainAndCompare);
      // Near garbage, the error understates how much a round has gained.
      double scale = Math.min(tally.error(), Math.abs(evidence.garbageError() - tally.error()));
      boolean improving = error - tally.error() > 0.05 * scale;
      error = tally.error();
      if (!tally.pilotsShow(1) || (!improving && !identifier.mendPhases())) {
        return;
      }
    }
  }

  /**
   * The pilots must be there, and as noisy as the data: where they are clean, poor decisions mean
   * another constellation and not a weak signal.
   */
  private boolean provesWeak(History history, double whole) {
    if (identifier.moving() || !tally.pilotsShow(2) || tally.pilotError() < tally.error() / 2) {
      return false;
    }
    cover(whole);
    for (int round = 0; round < WEAK_ROUNDS && tally.pilotsShow(2); round++) {
      identifier.mendPhasesThoroughly();
      train(history, this::trainWeak);
    }
    return tally.pilotsShow(WEAK_PILOT_SIGMAS)
        && moment.significance() > MOMENT_SIGMAS
        && moment.share() > LEAST_MOMENT_SHARE;
  }

  private Verdict trainWeak(History history) {
    Verdict verdict = trainAndCompare(history);
    moment.add(tracker.equalizer(), tracker.layout.data(tracker.synchronizer.block()).length);
    return verdict;
  }

  /** Runs forwards and back, and keeps the figures of the way back. */
  private void train(History history, Tracker.Pass pass) {
    tracker.sweep(history, 1, from, to, pass);
    tally.clear();
    moment.clear();
    unexplained = 0;
    blocks = 0;
    tracker.sweep(history, -1, from, to, pass);
  }
}
