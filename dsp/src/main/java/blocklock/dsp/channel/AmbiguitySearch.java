package blocklock.dsp.channel;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/**
 * Settles the quarter turns of a response that is known carrier by carrier. A channel no longer
 * than the guard is smooth, so each carrier is predicted from those below it. Near a null the next
 * turn is a toss-up, and so several readings are kept until later carriers tell them apart.
 */
final class AmbiguitySearch {
  private static final int READINGS = 32;

  /** How far back the predictor looks: far enough to bridge a null that is many carriers wide. */
  private static final int[] LAGS = {1, 2, 3, 4, 6, 9, 14, 22, 34, 52};

  private static final int ORDER = LAGS.length;
  private static final int TURNS = 4;

  private final int[] used;
  private final int size;

  private final CarrierCorrelation prior;
  private final Iq centred;
  private final byte[][] parents;
  private final byte[][] turns;
  private final double[] costs = new double[READINGS];

  /** Candidates as their cost's bits above their number, so that sorting orders them by cost. */
  private final long[] candidates = new long[READINGS * TURNS];

  private final DMatrixRMaj covariance = new DMatrixRMaj(ORDER, ORDER);
  private final DMatrixRMaj towards = new DMatrixRMaj(ORDER, 1);
  private final DMatrixRMaj predictor = new DMatrixRMaj(ORDER, 1);
  private final LinearSolverDense<DMatrixRMaj> solver = LinearSolverFactory_DDRM.chol(ORDER);
  private final Phasor phasor = new Phasor();
  private final Iq value = new Iq(1);
  private int order;

  AmbiguitySearch(int[] used, int size, int guard) {
    this.used = used;
    this.size = size;
    prior = new CarrierCorrelation(used, size, guard);
    centred = new Iq(used.length);
    parents = new byte[used.length][READINGS];
    turns = new byte[used.length][READINGS];
  }

  /** Turns each bin by a multiple of 1 / {@code choices} of a turn, to make the whole smooth. */
  void turn(Iq response, float[] variances, int[] choices) {
    prior.assumeNothing();
    search(response, variances, choices);
    // Most of a channel's power lies at a few delays, and knowing them predicts far better.
    prior.learn(response);
    search(response, variances, choices);
  }

  private void search(Iq response, float[] variances, int[] choices) {

    for (int i = 0; i < used.length; i++) {
      phasor.set(carrier(i) * prior.middleDelay() / size).turn(response, used[i], centred, i);
    }
    double power = centred.meanPower(0, used.length) + 1e-9;
    costs[0] = 0;
    int readings = 1;
    for (int i = 0; i < used.length; i++) {
      double variance = design(i, variances, power) + variances[used[i]];
      readings = extend(i, readings, TURNS / choices[used[i]], variance);
    }
    for (int i = used.length - 1, reading = 0; i >= 0; reading = parents[i--][reading]) {
      phasor.set((double) turns[i][reading] / TURNS).turn(response, used[i], response, used[i]);
    }
  }

  /** Makes the predictor of carrier {@code i}, and returns its error variance. */
  private double design(int i, float[] variances, double power) {
    order = 0;
    while (order < ORDER && LAGS[order] <= i) {
      order++;
    }
    if (order == 0) {
      return power;
    }
    covariance.reshape(order, order);
    towards.reshape(order, 1);
    for (int row = 0; row < order; row++) {
      towards.set(row, correlation(i, i - LAGS[row]));
      for (int column = 0; column < order; column++) {
        covariance.set(row, column, correlation(i - LAGS[row], i - LAGS[column]));
      }
      covariance.add(row, row, variances[used[i - LAGS[row]]] / power);
    }
    solver.setA(covariance);
    solver.solve(towards, predictor);
    double left = 1;
    for (int row = 0; row < order; row++) {
      left -= predictor.get(row) * correlation(i, i - LAGS[row]);
    }
    return power * left;
  }

  private int extend(int i, int readings, int stride, double variance) {
    int count = 0;
    for (int reading = 0; reading < readings; reading++) {
      double re = 0;
      double im = 0;
      for (int back = 1, at = reading, lag = 0; lag < order; at = parents[i - back++][at]) {
        if (back == LAGS[lag]) {
          turned(i - back, turns[i - back][at]);
          re += predictor.get(lag) * value.re[0];
          im += predictor.get(lag++) * value.im[0];
        }
      }
      for (int turn = 0; turn < TURNS; turn += stride) {
        turned(i, turn);
        value.set(0, value.re[0] - re, value.im[0] - im);
        float cost = (float) (costs[reading] - costs[0] + value.power(0) / variance);
        candidates[count++] = (long) Float.floatToIntBits(cost) << 32 | (reading * TURNS + turn);
      }
    }
    Arrays.sort(candidates, 0, count);
    int kept = Math.min(count, READINGS);
    for (int reading = 0; reading < kept; reading++) {
      costs[reading] = Float.intBitsToFloat((int) (candidates[reading] >> 32));
      parents[i][reading] = (byte) ((int) candidates[reading] / TURNS);
      turns[i][reading] = (byte) ((int) candidates[reading] % TURNS);
    }
    return kept;
  }

  private void turned(int i, int turn) {
    phasor.set((double) turn / TURNS).turn(centred, i, value, 0);
  }

  private double correlation(int a, int b) {
    return prior.at(carrier(a) - carrier(b));
  }

  private int carrier(int i) {
    return BlockLayout.carrier(used[i], size);
  }
}
