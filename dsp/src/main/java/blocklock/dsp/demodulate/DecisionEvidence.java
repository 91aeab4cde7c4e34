package blocklock.dsp.demodulate;

import blocklock.dsp.equalize.PilotBands;
import blocklock.dsp.equalize.Quality;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Constellation;

/**
 * Judges a coherent lock block by block, by two log-likelihood ratios. Decisions show at once that
 * something has changed. Only pilots show a lock that is a quarter turn or a few symbols off.
 */
final class DecisionEvidence {
  /** However clean the signal, pilots may be off by this much without alarm. */
  private static final double LEAST_PILOT_VARIANCE = 0.04;

  private static final double FORGETTING = 0.1;
  private static final double WEAK_SHARE = 0.62;
  private static final int BIAS_MEMORY_BLOCKS = 16;
  private static final double LASTING_SHARE = 0.55;
  private static final int MEMORY_BLOCKS = 64;

  private static final int DECISION_TEST = 0;
  private static final int PILOT_TEST = 1;
  private static final int BAND_TESTS = 2;

  private final LockTest lockTest;
  private final int bands;
  private final double garbageError;
  private final int cells;
  private double usualError;
  private double usualPower;
  private double independent;
  private double slope;
  private double offset;
  private double silenceSlope;
  private double silenceOffset;
  private boolean weak;
  private int untilRevision;
  private final double harmlessBias;
  private Iq pilotErrors = new Iq(PilotBands.MOST);
  private Iq earlierErrors = new Iq(PilotBands.MOST);

  /** Running sums of the pilots' squared errors, their products in a row, and their weights. */
  private double squaredErrors;

  private double lastingErrors;
  private double pilotWeight;

  DecisionEvidence(Constellation constellation, int cells, boolean ofdm) {
    bands = ofdm ? PilotBands.MOST : 1;
    lockTest = LockTest.ofLikelihoods(BAND_TESTS + 2 * bands);
    this.cells = cells;
    double half = constellation.halfSpacing();
    harmlessBias = 0.06 * half * half;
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

  /** The mean error of the blocks lately trusted, as a share of that. */
  double errorShare() {
    return usualError / garbageError;
  }

  /** How many independent values the error of a block is as steady as. */
  double independentErrors() {
    return independent;
  }

  /** Whether decisions have been near chance ever since the lock began. */
  boolean weak() {
    return weak;
  }

  void start(Tally trial) {
    weak = trial.error() > WEAK_SHARE * garbageError;
    usualError = trial.error();
    usualPower = trial.power();
    independent = Math.min(cells, Math.max(2, trial.independentErrors()));
    squaredErrors = BIAS_MEMORY_BLOCKS;
    lastingErrors = 0;
    pilotWeight = 0;
    revise();
    reset();
  }

  void reset() {
    lockTest.reset();
    earlierErrors.clear();
  }

  /** Whether a block, taken alone, looks more like a lost lock than a good one. */
  boolean againstLock(Quality quality) {
    return decisionEvidence(quality) > 0 || pilotEvidence(quality) > LockTest.SUSPECT / 2;
  }

  /** The same, beyond doubt. */
  boolean provesLoss(Quality quality) {
    return !(decisionEvidence(quality) < 2 * LockTest.SUSPECT);
  }

  /** Takes a block that is wrong whatever its decisions say. */
  Verdict condemn() {
    lockTest.add(DECISION_TEST, LockTest.limit(Double.POSITIVE_INFINITY));
    return lockTest.verdict();
  }

  Verdict judge(Quality quality) {
    lockTest.add(DECISION_TEST, LockTest.limit(decisionEvidence(quality)));
    lockTest.add(PILOT_TEST, LockTest.limit(pilotEvidence(quality)));
    for (int band = 0; band < bands; band++) {
      for (int way = 0; way < 2; way++) {
        double turned = quality.bands().evidence(band, 1 - 2 * way, LEAST_PILOT_VARIANCE);
        // A band with no pilots, or with pilots in a null, must not keep an alarm up for ever.
        lockTest.add(BAND_TESTS + 2 * band + way, LockTest.limit(turned) - FORGETTING);
      }
    }
    Verdict verdict = lockTest.verdict();
    if (verdict == Verdict.TRUSTED && quality.hasDecisions()) {
      usualError += (quality.error() - usualError) / MEMORY_BLOCKS;
      usualPower += (quality.power() - usualPower) / MEMORY_BLOCKS;
      if (--untilRevision <= 0) {
        revise();
      }
    }
    return verdict;
  }

  /**
   * Takes a block of a moving channel, and returns whether the estimate keeps missing the pilots.
   * Noise is new in every block, so errors that last are the estimate's own. They show even when
   * they have been taken for noise, and every other test has gone blind. Noise alone gives a share
   * of 0 with a deviation of 0.13 or less.
   */
  boolean missesPilots(Quality quality) {
    Iq spare = earlierErrors;
    earlierErrors = pilotErrors;
    pilotErrors = spare;
    double kept = 1 - 1.0 / BIAS_MEMORY_BLOCKS;
    squaredErrors *= kept;
    lastingErrors *= kept;
    pilotWeight *= kept;
    for (int band = 0; band < bands; band++) {
      pilotWeight += quality.bands().error(band, pilotErrors);
      squaredErrors += pilotErrors.power(band);
      lastingErrors +=
          pilotErrors.re[band] * earlierErrors.re[band]
              + pilotErrors.im[band] * earlierErrors.im[band];
    }
    return lastingErrors > LASTING_SHARE * squaredErrors
        && lastingErrors > harmlessBias * pilotWeight;
  }

  /** Errors are taken as exponential, at half weight since they are not quite. */
  private void revise() {
    untilRevision = MEMORY_BLOCKS / 8;
    weak &= usualError > WEAK_SHARE * garbageError;
    double usual = Math.max(usualError, garbageError / 8);
    boolean telling = garbageError > 1.5 * usual;
    slope = telling ? independent / 2 * (1 / usual - 1 / garbageError) : 0;
    offset = telling ? independent / 2 * Math.log(garbageError / usual) : 1;
    // Where decisions are poor, the power still shows that a signal has ended.
    double power = Math.max(1 + usualError, usualPower);
    double silence = Math.max(power - 1, power / 4);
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
