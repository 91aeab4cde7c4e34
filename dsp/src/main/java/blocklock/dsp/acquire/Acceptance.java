package blocklock.dsp.acquire;

import static blocklock.dsp.acquire.BlockEstimate.PRECURSORS;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Constellation;
import java.util.Arrays;

/**
 * Decides whether a few-block fit is the waveform, and the right solution for it.
 *
 * <p>The main test compares description lengths (Rissanen, 1978). The fit must describe the
 * samples, with its symbols, taps, timing and carrier paid for, in {@link #LEAST_EVIDENCE} fewer
 * nats than noise does: Gaussian noise of the best spectrum, which covers tones, or noise with
 * impulses. By Kraft's inequality such noise passes with a chance of about exp(-evidence), however
 * many fits were tried. The other tests are for signals that have a constellation and are not this
 * waveform.
 */
final class Acceptance {
  /** One false fit in 10^11 stretches of noise. */
  static final double LEAST_EVIDENCE = 25;

  /** A rival in phase, place or shift is at most exp(-12) times as likely: 6 in a million. */
  static final double LEAST_MARGIN = 12;

  /** About 2^20 pairs of a timing and a carrier can be told apart. */
  private static final double SYNC_NATS = 14;

  /** Where more symbols than this are expected to be wrong, wrong solutions fit about as well. */
  private static final double MOST_SYMBOL_ERRORS = 0.08;

  /**
   * What transmitter and model may add to the noise, in squared half spacings: QPSK's is -16 dB.
   */
  private static final double DISTORTION = 0.05;

  /** In nats. Gaussian noise looks this impulsive in fewer than one fit in 3000. */
  private static final double IMPULSE_EVIDENCE = 8;

  private static final int PREDICTOR_ORDER = 8;

  private final BlockModel model;
  private final CellDetector detector;
  private final AlternatingFit fit;
  private final Constellation constellation;
  private final double halfSquare;

  Acceptance(BlockModel model, CellDetector detector, AlternatingFit fit) {
    this.model = model;
    this.detector = detector;
    this.fit = fit;
    constellation = model.waveform.constellation();
    halfSquare = Math.min(0.5, constellation.halfSpacing() * constellation.halfSpacing());
  }

  /** The nats that the model, with hard decisions, saves over noise. */
  double evidence() {
    int count = model.fitted();
    int order = Math.min(PREDICTOR_ORDER, count / 12);
    double asNoise = Prediction.of(model.received, model.prefix, count, order).error();
    double left = Math.max(BlockModel.LEAST_NOISE, model.residual.meanPower(model.prefix, count));
    double cost =
        SYNC_NATS
            + Math.log(2)
                * constellation.bitsPerSymbol()
                * model.blocks
                * model.layout.symbolsPerBlock();
    for (int tap = 0; tap < model.tapCount; tap++) {
      cost += Math.log1p(count * model.taps.power(tap) / left);
      cost += Math.log1p(count * model.slopes.power(tap) / (3 * left));
    }
    return Math.min(count * Math.log(asNoise + 1e-30), asImpulses(model.received, 1e-30))
        - count * Math.log(left)
        - cost;
  }

  /** The length of samples as noise of two powers, with the loud ones' places paid for. */
  private double asImpulses(Iq samples, double added) {
    int count = model.fitted();
    double[] powers = new double[count];
    Arrays.setAll(powers, i -> samples.power(model.prefix + i) + added);
    Arrays.sort(powers);
    double total = Arrays.stream(powers).sum();
    double shortest = Double.POSITIVE_INFINITY;
    double loudEnergy = 0;
    for (int loud = 1; loud <= count / 4; loud++) {
      loudEnergy += powers[count - loud];
      int quiet = count - loud;
      double quietEnergy = Math.max(1e-30, total - loudEnergy);
      shortest =
          Math.min(
              shortest,
              loud * Math.log(loudEnergy * count / ((double) loud * loud))
                  + quiet * Math.log(quietEnergy * count / ((double) quiet * quiet)));
    }
    return shortest;
  }

  /** Whether the fit passes the tests other than that of its evidence. The floor may be NaN. */
  boolean plausible(double floor) {
    // On one axis the chance of an error is about 1.4 p (1 - p), and the variance 4 h² p (1 - p).
    double symbolErrors =
        0.35
            * detector.dataVariance()
            / (constellation.halfSpacing() * constellation.halfSpacing());
    return fit.margin() > LEAST_MARGIN
        && symbolErrors < MOST_SYMBOL_ERRORS
        && fit.pilotMisfit()
            < fit.pilotCount()
                * excess(fit.pilotCount())
                * (1 + 0.2 * DISTORTION * halfSquare / model.noise)
        && !(model.noise > floor * excess(model.fitted()) + DISTORTION * halfSquare)
        && guardFits()
        && leavesNoImpulses();
  }

  /** Whether no other fit could be much better. */
  boolean reaches(double floor) {
    return model.noise < floor * (1.1 + 2 / Math.sqrt(model.fitted()))
        || model.noise < DISTORTION * halfSquare / 8;
  }

  /** The blocks in a row that are there: the fit leaves as little of each as of most others. */
  int blocksHeldFrom(int first) {
    double[] left = new double[model.blocks];
    int length = model.period - model.prefix;
    Arrays.setAll(left, b -> model.residual.meanPower(b * model.period + model.prefix, length));
    double usual = Arrays.stream(left).sorted().toArray()[(model.blocks - 1) / 2];
    double most = 1.5 * usual * excess(length) + DISTORTION * halfSquare;
    int block = first;
    while (block < model.blocks
        && left[block] < most
        && left[block]
            < model.received.meanPower(block * model.period + model.prefix, length) / 2) {
      block++;
    }
    return block - first;
  }

  /**
   * Blocks that are shifted against the rest fit well, but for a few samples of pilot and guard.
   */
  private boolean leavesNoImpulses() {
    double allowed = DISTORTION * halfSquare;
    double mean = model.residual.meanPower(model.prefix, model.fitted()) + allowed;
    return model.fitted() * Math.log(mean) - asImpulses(model.residual, allowed) < IMPULSE_EVIDENCE;
  }

  /** Decisions can bend the blocks' bodies to another signal, but not their guards as well. */
  private boolean guardFits() {
    int strongest = 0;
    for (int tap = 0; tap < model.tapCount; tap++) {
      strongest = model.taps.power(tap) > model.taps.power(strongest) ? tap : strongest;
    }
    int first = strongest - PRECURSORS + (model.prefix > 0 ? 0 : model.size);
    double[] energy = new double[2];
    int[] count = new int[2];
    for (int i = model.prefix; i < model.end(); i++) {
      int part = Math.floorMod(i - first, model.period) < model.guard ? 0 : 1;
      energy[part] += model.residual.power(i);
      count[part]++;
    }
    return energy[0]
        <= count[0] * (excess(count[0]) * energy[1] / count[1] + DISTORTION * halfSquare);
  }

  /**
   * How far the mean power of this many noise samples may exceed its estimate: by a half for the
   * estimate's own error, and by four standard deviations.
   */
  private static double excess(int samples) {
    return 1.5 + 4 / Math.sqrt(samples) + 4.0 / samples;
  }
}
