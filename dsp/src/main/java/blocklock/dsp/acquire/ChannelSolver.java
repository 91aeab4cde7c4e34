package blocklock.dsp.acquire;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Sums;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_ZDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/**
 * The least-squares step of the few-block fit: a model's taps and carrier, given its cells.
 *
 * <p>Each tap's prior variance is its own last power, as in sparse Bayesian learning (Tipping,
 * 2001). Taps that hold no path so fade away, and the few samples are spent on those that do.
 */
final class ChannelSolver {
  /** The prior variance of an empty tap, in variances of its estimate. It lets a path come back. */
  private static final double LEAST_PRIOR = 0.5;

  /** The mean square of a time that runs from -1 to 1. */
  private static final double TIME_SQUARE = 1.0 / 3;

  private final BlockModel model;
  private final int count;
  private final ZMatrixRMaj gram;
  private final ZMatrixRMaj matrix;
  private final ZMatrixRMaj gradient;
  private final ZMatrixRMaj step;
  private final LinearSolverDense<ZMatrixRMaj> solver;
  private final Fft fft;

  /** The autocorrelation of what the cells' means leave out of the blocks. */
  private final Iq uncertain;

  private final Iq weighted;
  private final Sums sums = new Sums();

  ChannelSolver(BlockModel model) {
    this.model = model;
    count = model.tapCount;
    gram = new ZMatrixRMaj(count, count);
    matrix = new ZMatrixRMaj(count, count);
    gradient = new ZMatrixRMaj(count, 1);
    step = new ZMatrixRMaj(count, 1);
    solver = LinearSolverFactory_ZDRM.chol(count);
    fft = Fft.of(model.variances.length);
    uncertain = new Iq(Math.max(fft.size(), count));
    weighted = new Iq(model.received.length());
  }

  /** Fits the taps, and returns the power of the new residual. */
  double fitTaps() {
    correlateSent();
    transformVariances();
    model.subtract();
    improve(model.taps, model.residual, 1);
    if (model.moving) {
      model.subtract();
      for (int i = 0; i < model.end(); i++) {
        double time = model.time(i);
        weighted.set(i, time * model.residual.re[i], time * model.residual.im[i]);
      }
      improve(model.slopes, weighted, TIME_SQUARE);
    }
    return model.subtract();
  }

  /** One Newton step on the carrier, from the slope of the residual's phase. */
  void fitCarrier() {
    double slope = 0;
    double curvature = 1e-9;
    for (int i = model.prefix; i < model.end(); i++) {
      double re = model.received.re[i] - model.residual.re[i];
      double im = model.received.im[i] - model.residual.im[i];
      double time = model.time(i);
      slope += time * (model.residual.im[i] * re - model.residual.re[i] * im);
      curvature += time * time * (re * re + im * im);
    }
    model.frequency += slope / curvature / (2 * Math.PI * model.halfLength());
    model.derotate();
  }

  /** Each diagonal of the Gram matrix follows from its first entry by the samples at the ends. */
  private void correlateSent() {
    Iq x = model.sent;
    int first = model.prefix + model.lag(0);
    int end = model.end() + model.lag(0);
    for (int lag = 0; lag < count; lag++) {
      SAMPLES.correlate(x, -lag, x, first, end, sums);
      double re = sums.re;
      double im = sums.im;
      for (int row = 0; row + lag < count; row++) {
        gram.set(row, row + lag, re, lag == 0 ? 0 : im);
        gram.set(row + lag, row, re, lag == 0 ? 0 : -im);
        int in = first - 1 - row;
        int out = end - 1 - row;
        re += x.re[in - lag] * x.re[in] + x.im[in - lag] * x.im[in];
        im += x.im[in - lag] * x.re[in] - x.re[in - lag] * x.im[in];
        re -= x.re[out - lag] * x.re[out] + x.im[out - lag] * x.im[out];
        im -= x.im[out - lag] * x.re[out] - x.re[out - lag] * x.im[out];
      }
    }
  }

  private void transformVariances() {
    uncertain.clear();
    float repeated = (float) (fft.size() + model.prefix) / fft.size();
    for (int i = 0; i < fft.size(); i++) {
      uncertain.re[i] = repeated * model.variances[i];
    }
    fft.inverse(uncertain, uncertain);
  }

  private void improve(Iq channel, Iq residual, double weight) {
    double leastPrior = LEAST_PRIOR * model.noise / (weight * model.fitted());
    for (int row = 0; row < count; row++) {
      SAMPLES.correlate(model.sent, model.lag(row), residual, model.prefix, model.end(), sums);
      double re = sums.re;
      double im = -sums.im;
      double ridge = model.noise / (channel.power(row) + leastPrior) + 1e-5 * model.fitted();
      for (int column = 0; column < count; column++) {
        int lag = Math.abs(row - column);
        double extraRe = weight * uncertain.re[lag] + (lag == 0 ? ridge : 0);
        double extraIm = weight * uncertain.im[lag] * Integer.signum(row - column);
        matrix.set(
            row,
            column,
            weight * gram.getReal(row, column) + extraRe,
            weight * gram.getImag(row, column) + extraIm);
        re -= extraRe * channel.re[column] - extraIm * channel.im[column];
        im -= extraRe * channel.im[column] + extraIm * channel.re[column];
      }
      gradient.set(row, 0, re, im);
    }
    if (solver.setA(matrix)) {
      solver.solve(gradient, step);
      for (int tap = 0; tap < count; tap++) {
        channel.re[tap] += (float) step.getReal(tap, 0);
        channel.im[tap] += (float) step.getImag(tap, 0);
      }
    }
  }
}
