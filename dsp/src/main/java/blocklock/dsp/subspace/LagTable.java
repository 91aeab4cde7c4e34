package blocklock.dsp.subspace;

import blocklock.dsp.kernel.Iq;
import java.util.Arrays;
import org.ejml.data.ZMatrixRMaj;

/**
 * The products {@code y[t + lag] conj(y[t])}, summed over a window of whole periods. It holds the
 * covariance of the blocks at every trial offset at once.
 *
 * <p>Only the first period's positions are summed. A position one period later is the same window
 * slid by a block, so it comes from the block that enters and the block that leaves.
 */
final class LagTable {
  private final int period;
  private final int span;
  private final int positions;

  /** A row for each position, a column for each lag. */
  private final ZMatrixRMaj sums;

  /** Covers runs of {@code span} samples that start at each of {@code offsets} positions. */
  LagTable(int period, int span, int offsets) {
    this.period = period;
    this.span = span;
    positions = span + offsets - 1;
    sums = new ZMatrixRMaj(positions, span);
  }

  /** Sums over {@code runs} periods; position 0 is {@code samples[from]} in the first of them. */
  void fold(Iq samples, int from, int runs) {
    int summed = Math.min(period, positions);
    Arrays.fill(sums.data, 0, index(summed, 0), 0);
    for (int position = 0; position < summed; position++) {
      for (int run = 0; run < runs; run++) {
        add(position, samples, from + run * period + position, 1);
      }
    }
    for (int position = period; position < positions; position++) {
      System.arraycopy(
          sums.data, index(position - period, 0), sums.data, index(position, 0), 2 * span);
      add(position, samples, from + position - period, -1);
      add(position, samples, from + position + (runs - 1) * period, 1);
    }
  }

  /** The sum of {@code y[a] conj(y[b])}: its real part. */
  double real(int a, int b) {
    return sums.data[index(Math.min(a, b), Math.abs(a - b))];
  }

  double imaginary(int a, int b) {
    return a >= b ? sums.data[index(b, a - b) + 1] : -sums.data[index(a, b - a) + 1];
  }

  private void add(int position, Iq samples, int at, double sign) {
    float[] re = samples.re;
    float[] im = samples.im;
    double[] table = sums.data;
    double baseRe = sign * re[at];
    double baseIm = sign * im[at];
    int lags = Math.min(span, positions - position);
    for (int lag = 0, to = index(position, 0); lag < lags; lag++, to += 2) {
      table[to] += re[at + lag] * baseRe + im[at + lag] * baseIm;
      table[to + 1] += im[at + lag] * baseRe - re[at + lag] * baseIm;
    }
  }

  private int index(int position, int lag) {
    return 2 * (position * span + lag);
  }
}
