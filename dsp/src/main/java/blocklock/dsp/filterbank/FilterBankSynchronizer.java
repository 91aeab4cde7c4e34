package blocklock.dsp.filterbank;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.linalg.HermitianEigen;
import blocklock.dsp.sync.TimingEstimator;
import java.util.Arrays;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.NormOps_ZDRM;

/**
 * Timing and carrier offset of any {@link FilterBank}, by the general estimators of López-Salcedo
 * and others (2013), for a channel whose shape is given.
 *
 * <p>Each cost is a quadratic form in a window of samples, with one matrix for each delay, made
 * once. A carrier offset only turns the form's diagonals, so searching it needs only their sums. A
 * signal longer than the window adds up the windows that start a symbol apart, at window² products
 * each. A parabola through the three lowest costs gives the delay's fraction. The receiver uses
 * {@link blocklock.dsp.sync.MultitoneCorrelator}, the closed form for filtered multitone.
 */
public final class FilterBankSynchronizer implements TimingEstimator {
  /** What is assumed of the symbols. Both take them for circular, even where a format's are not. */
  public enum Criterion {
    /** Nothing: the energy that they cannot explain, (27). Needs more samples than symbols. */
    CML,
    /** That they are white and weaker than the noise, (32). */
    UML
  }

  /** Entries in all the forms together: 64 MB. */
  private static final int MAX_ENTRIES = 1 << 22;

  private static final double ZERO_EIGENVALUE = 1e-12;
  private static final double OFFSET_RESOLUTION_CARRIERS = 1e-7;

  private final FilterBank bank;
  private final int window;
  private final double maxOffsetCarriers;
  private final ZMatrixRMaj[] forms;
  private final double[] constants;
  private final ZMatrixRMaj covariance;
  private final ZMatrixRMaj diagonalSums;
  private final float[] cost;
  private final double[] exactCost;
  private double offsetCarriers;
  private double fraction;

  /**
   * @param taps the channel after the carrier offset is removed; one tap for a single path
   * @param window the samples that a form spans, the paper's Q
   * @param maxOffsetCarriers how far to search either way; with all carriers in use, an offset is
   *     known only modulo one
   */
  public FilterBankSynchronizer(
      FilterBank bank, Criterion criterion, Iq taps, int window, double maxOffsetCarriers) {
    this(bank, criterion, taps, window, maxOffsetCarriers, ZERO_EIGENVALUE);
  }

  /**
   * For long pulses, whose tails let the symbols explain any window, if only with huge values.
   *
   * @param leak CML takes a direction for unexplained if the signal has less than this share of its
   *     strongest direction's power there
   */
  public FilterBankSynchronizer(
      FilterBank bank,
      Criterion criterion,
      Iq taps,
      int window,
      double maxOffsetCarriers,
      double leak) {
    int delays = bank.symbolPeriod();
    if (window < delays || (long) window * window > MAX_ENTRIES / delays) {
      throw new IllegalArgumentException(
          "the window must hold a symbol period, and its square times that be at most "
              + MAX_ENTRIES);
    }
    if (!(maxOffsetCarriers >= 0 && maxOffsetCarriers <= bank.carrierPeriod() / 2.0)) {
      throw new IllegalArgumentException("the offset's range must be from 0 to half the rate");
    }
    this.bank = bank;
    this.window = window;
    this.maxOffsetCarriers = maxOffsetCarriers;
    forms = new ZMatrixRMaj[delays];
    constants = new double[delays];
    for (int delay = 0; delay < delays; delay++) {
      ZMatrixRMaj shaping = bank.shapingMatrix(window, delay, taps);
      forms[delay] = new ZMatrixRMaj(window, window);
      CommonOps_ZDRM.multTransB(shaping, shaping, forms[delay]);
    }
    if (criterion == Criterion.CML) {
      projectOnNullSpaces(leak);
    } else {
      negateLikelihoods();
    }
    covariance = new ZMatrixRMaj(window, window);
    diagonalSums = new ZMatrixRMaj(window, 1);
    cost = new float[delays];
    exactCost = new double[delays];
  }

  @Override
  public int minimumSamples() {
    return window;
  }

  /** Returns the sample, within the first symbol period, at which a pulse starts. */
  @Override
  public int estimate(Iq samples, int count) {
    if (count < window) {
      throw new IllegalArgumentException("the estimate needs " + window + " samples, not " + count);
    }
    findCovariance(samples, count);
    int best = 0;
    for (int delay = 0; delay < cost.length; delay++) {
      sumDiagonals(forms[delay]);
      double offset = bestOffset();
      exactCost[delay] = constants[delay] + formAt(offset);
      cost[delay] = (float) exactCost[delay];
      if (delay == 0 || exactCost[delay] < exactCost[best]) {
        best = delay;
        offsetCarriers = offset;
      }
    }
    double before = exactCost[Math.floorMod(best - 1, cost.length)] - exactCost[best];
    double after = exactCost[(best + 1) % cost.length] - exactCost[best];
    fraction = before + after > 0 ? (before - after) / (2 * (before + after)) : 0;
    return best;
  }

  @Override
  public double fraction() {
    return fraction;
  }

  /** Equation (26), or minus (32), for one window and at each delay's best carrier offset. */
  @Override
  public float[] cost() {
    return cost;
  }

  /** The last estimate's carrier offset, in carrier spacings. */
  public double offsetCarriers() {
    return offsetCarriers;
  }

  private void negateLikelihoods() {
    for (int delay = 0; delay < forms.length; delay++) {
      constants[delay] = -Math.pow(NormOps_ZDRM.normF(forms[delay]), 2) / 2;
      CommonOps_ZDRM.scale(-1, 0, forms[delay]);
    }
  }

  /** All delays get the smallest null space's dimension, or noise would favour that one. */
  private void projectOnNullSpaces(double leak) {
    HermitianEigen eigen = new HermitianEigen(window);
    int nullity = window;
    for (ZMatrixRMaj form : forms) {
      eigen.solveValues(form.copy());
      while (nullity > 0 && eigen.value(nullity - 1) > leak * eigen.value(window - 1)) {
        nullity--;
      }
    }
    if (nullity == 0) {
      throw new IllegalArgumentException(
          "the symbols can explain any window of this length; lengthen it, or use UML");
    }
    ZMatrixRMaj vector = new ZMatrixRMaj(window, 1);
    for (ZMatrixRMaj form : forms) {
      eigen.solve(form);
      form.zero();
      for (int rank = 0; rank < nullity; rank++) {
        eigen.vector(rank, vector);
        CommonOps_ZDRM.multAddTransB(vector, vector, form);
      }
    }
  }

  /** Fills the lower triangle. */
  private void findCovariance(Iq samples, int count) {
    covariance.zero();
    int windows = (count - window) / bank.symbolPeriod() + 1;
    for (int from = 0; from + window <= count; from += bank.symbolPeriod()) {
      for (int row = 0; row < window; row++) {
        double re = samples.re[from + row] / (double) windows;
        double im = samples.im[from + row] / (double) windows;
        for (int i = from, at = covariance.getIndex(row, 0); i <= from + row; i++, at += 2) {
          covariance.data[at] += re * samples.re[i] + im * samples.im[i];
          covariance.data[at + 1] += im * samples.re[i] - re * samples.im[i];
        }
      }
    }
  }

  private void sumDiagonals(ZMatrixRMaj form) {
    double[] r = covariance.data;
    double[] k = form.data;
    Arrays.fill(diagonalSums.data, 0);
    for (int row = 0; row < window; row++) {
      for (int lag = row, at = form.getIndex(row, 0); lag >= 0; lag--, at += 2) {
        diagonalSums.data[2 * lag] += r[at] * k[at] + r[at + 1] * k[at + 1];
        diagonalSums.data[2 * lag + 1] += r[at + 1] * k[at] - r[at] * k[at + 1];
      }
    }
  }

  /** A grid with four points to the narrowest lobe, then halving steps. */
  private double bestOffset() {
    double step = bank.carrierPeriod() / (4.0 * window);
    int points = (int) (maxOffsetCarriers / step);
    double best = 0;
    for (int point = -points; point <= points; point++) {
      best = better(best, point * step);
    }
    for (; step > OFFSET_RESOLUTION_CARRIERS; step /= 2) {
      best = better(better(best, best - step), best + step);
    }
    return best;
  }

  private double better(double best, double trial) {
    return Math.abs(trial) <= maxOffsetCarriers && formAt(trial) < formAt(best) ? trial : best;
  }

  private double formAt(double offset) {
    double sum = diagonalSums.getReal(0, 0);
    double radians = 2 * Math.PI * offset / bank.carrierPeriod();
    double stepCos = Math.cos(radians);
    double stepSin = Math.sin(radians);
    double cos = 1;
    double sin = 0;
    for (int lag = 1; lag < window; lag++) {
      double nextCos = cos * stepCos - sin * stepSin;
      sin = cos * stepSin + sin * stepCos;
      cos = nextCos;
      sum += 2 * (diagonalSums.data[2 * lag] * cos + diagonalSums.data[2 * lag + 1] * sin);
    }
    return sum;
  }
}
