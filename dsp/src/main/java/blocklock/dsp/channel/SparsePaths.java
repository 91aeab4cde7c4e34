package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.decompose.chol.CholeskyDecompositionInner_ZDRM;
import org.ejml.dense.row.linsol.chol.LinearSolverChol_ZDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/**
 * Explains a response that is known on some carriers by as few paths as it can, at delays half a
 * sample apart. Each round takes the paths' power from the round before as their prior, so those
 * that only noise supports die away (Gorodnitsky and Rao, 1997). Allocates nothing once built.
 */
final class SparsePaths {
  private static final int STEPS_PER_SAMPLE = 2;

  /** The delays that are tried, strongest first. The work grows with the cube of this. */
  private static final int MOST_PATHS = 40;

  /** More rounds make the fit sparser, but its cost more a matter of chance. */
  private static final int ROUNDS = 3;

  /** A path whose power is under this share of what a measurement can resolve is dropped. */
  private static final double NEGLIGIBLE = 0.05;

  private final int[] used;
  private final int size;
  private final int grid;
  private final int firstStep;
  private final int lastStep;
  private final Fft fft;
  private final Iq gram;
  private final Iq matched;
  private final Iq work;
  private final float[] taper;
  private final int[] steps = new int[MOST_PATHS];
  private final double[] priors = new double[MOST_PATHS];
  private final ZMatrixRMaj normal = new ZMatrixRMaj(MOST_PATHS, MOST_PATHS);
  private final ZMatrixRMaj right = new ZMatrixRMaj(MOST_PATHS, 1);
  private final ZMatrixRMaj gains = new ZMatrixRMaj(MOST_PATHS, 1);
  private final CholeskyDecompositionInner_ZDRM cholesky =
      new CholeskyDecompositionInner_ZDRM(true);
  private final LinearSolverDense<ZMatrixRMaj> solver = new LinearSolverChol_ZDRM(cholesky);
  private final Phasor phasor = new Phasor();
  private int count;
  private double misfit;

  /** For paths at delays from {@code first} to {@code last}, seen in the bins {@code used}. */
  SparsePaths(int[] used, int size, int first, int last) {
    this.used = used;
    this.size = size;
    grid = STEPS_PER_SAMPLE * size;
    firstStep = STEPS_PER_SAMPLE * first;
    lastStep = Math.min(STEPS_PER_SAMPLE * last, firstStep + grid - 1);
    fft = Fft.of(grid);
    gram = new Iq(grid);
    matched = new Iq(grid);
    work = new Iq(grid);
    taper = new float[used.length];
    for (int i = 0; i < used.length; i++) {
      taper[i] = (float) (2 * Math.pow(Math.sin(Math.PI * (i + 1) / (used.length + 1)), 2));
    }
  }

  /**
   * Replaces {@code candidate}, which is {@code seen} with any phases, by its fit at unit power,
   * and returns the cost. A carrier under the full weight has its phase in doubt, but still shows
   * its size.
   */
  double judge(Iq seen, double meanPower, Iq candidate, float[] weights, double fullWeight) {
    SPECTRA.blend(candidate, (float) (1 / Math.sqrt(meanPower)), candidate, 0, 0, 0, size);
    double cost = fit(candidate, weights);
    for (int bin : used) {
      double excess = Math.sqrt(candidate.power(bin)) - Math.sqrt(seen.power(bin) / meanPower);
      cost += (fullWeight - weights[bin]) / 2 * excess * excess;
    }
    return cost;
  }

  /**
   * Replaces a response of about unit power by its fit.
   *
   * @param weights the inverse of each bin's variance
   * @return minus the log-likelihood: the misfit, and a price for each path
   */
  double fit(Iq response, float[] weights) {
    gram.clear();
    matched.clear();
    work.clear();
    for (int i = 0; i < used.length; i++) {
      int bin = used[i];
      int place = place(bin);
      gram.re[place] = weights[bin];
      matched.set(place, weights[bin] * response.re[bin], weights[bin] * response.im[bin]);
      work.set(place, taper[i] * response.re[bin], taper[i] * response.im[bin]);
    }
    fft.inverse(gram, gram);
    fft.inverse(matched, matched);
    fft.inverse(work, work);
    chooseDelays();
    double information = gram.re[0];
    for (int round = 0; round < ROUNDS; round++) {
      if (round > 0) {
        keepPathsAbove(NEGLIGIBLE / information);
      }
      if (count == 0 || !solve(information)) {
        misfit = Double.POSITIVE_INFINITY;
        return misfit;
      }
    }
    double price = Math.log(cholesky.computeDeterminant().real);
    work.clear();
    for (int path = 0; path < count; path++) {
      work.set(index(steps[path]), gains.getReal(path, 0), gains.getImag(path, 0));
      price += Math.log(information * priors[path]) + power(path) / priors[path];
    }
    fft.forward(work, work);
    misfit = 0;
    for (int bin : used) {
      double re = response.re[bin] - work.re[place(bin)];
      double im = response.im[bin] - work.im[place(bin)];
      misfit += weights[bin] * (re * re + im * im);
      response.set(bin, work.re[place(bin)], work.im[place(bin)]);
    }
    return misfit + price;
  }

  /** The weighted squared error of the last fit: under 1 a carrier, if few paths explain it. */
  double misfit() {
    return misfit;
  }

  /** The variance of the last fit in one bin. */
  double variance(int bin) {
    for (int path = 0; path < count; path++) {
      phasor.set((double) place(bin) * steps[path] / grid);
      right.set(path, 0, phasor.re, phasor.im);
    }
    solver.solve(right, gains);
    double variance = 0;
    for (int i = 0; i < 2 * count; i++) {
      variance += right.data[i] * gains.data[i];
    }
    return variance / gram.re[0];
  }

  private void chooseDelays() {
    count = 0;
    for (int step = firstStep; step <= lastStep; step++) {
      double power = work.power(index(step));
      int at = count < MOST_PATHS ? count++ : MOST_PATHS;
      for (; at > 0 && priors[at - 1] < power; at--) {
        if (at < MOST_PATHS) {
          priors[at] = priors[at - 1];
          steps[at] = steps[at - 1];
        }
      }
      if (at < MOST_PATHS) {
        priors[at] = power;
        steps[at] = step;
      }
    }
    for (int path = 0; path < count; path++) {
      priors[path] = priors[path] / (3.0 * used.length * used.length) + 1e-6;
    }
  }

  private void keepPathsAbove(double least) {
    int kept = 0;
    for (int path = 0; path < count; path++) {
      if (power(path) > least) {
        priors[kept] = power(path);
        steps[kept++] = steps[path];
      }
    }
    count = kept;
  }

  /** Everything is divided by the information, which keeps the determinant in range. */
  private boolean solve(double information) {
    normal.reshape(count, count);
    right.reshape(count, 1);
    gains.reshape(count, 1);
    for (int row = 0; row < count; row++) {
      for (int column = 0; column < count; column++) {
        int apart = index(steps[row] - steps[column]);
        normal.set(row, column, gram.re[apart] / information, gram.im[apart] / information);
      }
      // The sums are floats, whose rounding must not make the matrix indefinite.
      normal.set(row, row, 1 + Math.max(1 / (information * priors[row]), 2e-6), 0);
      right.set(
          row,
          0,
          matched.re[index(steps[row])] / information,
          matched.im[index(steps[row])] / information);
    }
    if (!solver.setA(normal)) {
      return false;
    }
    solver.solve(right, gains);
    return true;
  }

  private double power(int path) {
    double re = gains.getReal(path, 0);
    double im = gains.getImag(path, 0);
    return re * re + im * im;
  }

  private int place(int bin) {
    return index(BlockLayout.carrier(bin, size));
  }

  private int index(int step) {
    return Math.floorMod(step, grid);
  }
}
