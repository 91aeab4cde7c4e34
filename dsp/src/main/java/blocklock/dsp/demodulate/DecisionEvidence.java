package blocklock.dsp.demodulate;

import blocklock.dsp.equalize.Quality;
import blocklock.dsp.waveform.Constellation;

/**
 * Judges a coherent lock block by block, by two log-likelihood ratios. Decisions show at once that
 * something has changed. Only pilots show a lock that is a quarter turn or a few symbols off.
 */
final class DecisionEvidence {
  /** However clean the signal, pilots may be off by this much without alarm. */
  private static final double LEAST_PILOT_VARIANCE = 0.04;

  private static final int MEMORY_BLOCKS = 64;

  private static final int DECISION_TEST = 0;
  private static final int PILOT_TEST = 1;

  private final LockTest lockTest = LockTest.ofLikelihoods(2);
  private final double garbageError;
  private final int cells;
  private double usualError;
  private double independent;
  private double slope;
  private double offset;
  private double silenceSlope;
  private double silenceOffset;
  private int untilRevision;

  DecisionEvidence(Constellation constellation, int cells) {
    this.cells = cells;
    double half = constellation.halfSpacing();
    // For QAM, points spread evenly over the grid. For the rest, Gaussian ones of unit power.
    garbageError =
        switch (constellation) {
          case BPSK -> 0.75;
          case QPSK -> 0.4;
          default -> 2 * half * half / 3;
        };
  }

  /** The error of decisions on cells that are not this signal at all. */
  double garbageError() {
    return garbageError;
  }

  void start(Tally trial) {
    usualError = trial.error();
    independent = Math.min(cells, Math.max(2, trial.independentErrors()));
    revise();
    reset();
  }

  void reset() {
    lockTest.reset();
  }

  /** Whether a block, taken alone, looks more like a lost lock than a good one. */
  boolean againstLock(Quality quality) {
    return decisionEvidence(quality) > 0 || pilotEvidence(quality) > LockTest.SUSPECT / 2;
  }

  Verdict judge(Quality quality) {
    lockTest.add(DECISION_TEST, LockTest.limit(decisionEvidence(quality)));
    lockTest.add(PILOT_TEST, LockTest.limit(pilotEvidence(quality)));
    Verdict verdict = lockTest.verdict();
    if (verdict == Verdict.TRUSTED && quality.hasDecisions()) {
      usualError += (quality.error() - usualError) / MEMORY_BLOCKS;
      if (--untilRevision <= 0) {
        revise();
      }
    }
    return verdict;
  }

  /** Errors are taken as exponential, at half weight since they are not quite. */
  private void revise() {
    untilRevision = MEMORY_BLOCKS / 8;
    double usual = Math.max(usualError, garbageError / 8);
    boolean telling = garbageError > 1.5 * usual;
    slope = telling ? independent / 2 * (1 / usual - 1 / garbageError) : 0;
    offset = telling ? independent / 2 * Math.log(garbageError / usual) : 1;
    // Where decisions are poor, the power still shows that a signal has ended.
    double power = 1 + usualError;
    double silence = Math.max(usualError, power / 4);
    silenceSlope = cells / 2.0 * (1 / silence - 1 / power);
    silenceOffset = cells / 2.0 * Math.log(power / silence);
  }

  private double decisionEvidence(Quality quality) {
    if (!quality.hasDecisions()) {
      return -1;
    }
    return Math.max(
        slope * quality.error() - offset, silenceOffset - silenceSlope * quality.power());
  }

  private static double pilotEvidence(Quality quality) {
    if (!quality.hasPilots()) {
      return 0;
    }
    double re = quality.pilotGainRe();
    double im = quality.pilotGainIm();
    double locked = quality.pilotVariance() + LEAST_PILOT_VARIANCE;
    double lost = quality.pilotChanceVariance() + LEAST_PILOT_VARIANCE;
    double ratio = locked / lost;
    // The last term is a cheap stand-in for ln(ratio), close to it from 0.1 to 1.
    return ((re - 1) * (re - 1) + im * im) / locked
        - (re * re + im * im) / lost
        + (ratio - 1) / (0.35 + 0.65 * ratio);
  }
}
