package blocklock.dsp.subspace;

import blocklock.dsp.kernel.Iq;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;

/**
 * The papers' Y Y† at each trial offset, read from one table of lag products and scaled to the
 * power of a sample.
 *
 * <p>Using a sample several times colours white noise, which the papers ignore. Whitening undoes
 * that: it leaves the rank alone, and makes the smallest eigenvalues those of the signal's null
 * space at any SNR, given enough blocks.
 */
public final class StackedCovariance {
  private final Repetition repetition;
  private final Stacking stacking;
  private final boolean whiten;
  private final LagTable table;
  private final ZMatrixRMaj matrix;
  private final int[] sources;
  private final CholeskyDecompositionInner_DDRM cholesky = new CholeskyDecompositionInner_DDRM();

  /** The lower Cholesky factor of the covariance that unit white noise gives. Mostly zeros. */
  private final DMatrixRMaj noiseFactor;

  private int index;
  private int rows;
  private int runs;

  /** Serves trial offsets from 0 to {@code offsets - 1}. */
  public StackedCovariance(Repetition repetition, int offsets, boolean whiten) {
    this.repetition = repetition;
    this.whiten = whiten;
    stacking = repetition.stacking();
    table = new LagTable(stacking.period(), stacking.runLength(), offsets);
    int maxRows = repetition.maxRows();
    matrix = new ZMatrixRMaj(maxRows, maxRows);
    noiseFactor = new DMatrixRMaj(maxRows, maxRows);
    cholesky.setExpectedMaxSize(maxRows, maxRows);
    sources = new int[maxRows];
  }

  /** Reads {@code blocks} periods from {@code start}, and a sample more for each later offset. */
  public void load(Iq samples, int start, int blocks) {
    if (blocks < repetition.fewestBlocks()) {
      throw new IllegalArgumentException(
          "the estimate needs " + repetition.fewestBlocks() + " blocks, not " + blocks);
    }
    runs = stacking.runs(blocks);
    table.fold(samples, start + stacking.runStart(), runs);
    int wanted = repetition.index(blocks);
    if (wanted != index) {
      index = wanted;
      rows = stacking.rows(index);
      matrix.reshape(rows, rows);
      if (whiten) {
        factorNoise();
      }
    }
  }

  /** The covariance if blocks start {@code offset} samples late. The caller may overwrite it. */
  public ZMatrixRMaj at(int offset) {
    matrix.zero();
    int columns = stacking.columns(index);
    double scale = 1.0 / (whiten ? runs : (double) runs * columns);
    for (int column = 0; column < columns; column++) {
      findSources(column);
      for (int row = 0; row < rows; row++) {
        addLowerRow(row, offset, scale);
      }
    }
    for (int row = 0; row < rows; row++) {
      for (int left = 0; left < row; left++) {
        matrix.set(left, row, matrix.getReal(row, left), -matrix.getImag(row, left));
      }
    }
    if (whiten) {
      divideByNoiseFactor();
      CommonOps_ZDRM.transposeConjugate(matrix);
      divideByNoiseFactor();
    }
    return matrix;
  }

  /** Turns a null vector of {@link #at}'s matrix into one of the matrix before whitening. */
  public void unwhiten(ZMatrixRMaj vector) {
    double[] v = vector.data;
    for (int row = rows - 1; whiten && row >= 0; row--) {
      v[2 * row] /= noiseFactor.get(row, row);
      v[2 * row + 1] /= noiseFactor.get(row, row);
      for (int above = 0; above < row; above++) {
        v[2 * above] -= noiseFactor.get(row, above) * v[2 * row];
        v[2 * above + 1] -= noiseFactor.get(row, above) * v[2 * row + 1];
      }
    }
  }

  private void findSources(int column) {
    for (int row = 0; row < rows; row++) {
      sources[row] = stacking.source(index, column, row);
    }
  }

  private void addLowerRow(int row, int offset, double scale) {
    if (sources[row] == Stacking.NONE) {
      return;
    }
    int sample = offset + sources[row];
    for (int left = 0, at = 2 * row * rows; left <= row; left++, at += 2) {
      if (sources[left] != Stacking.NONE) {
        matrix.data[at] += scale * table.real(sample, offset + sources[left]);
        matrix.data[at + 1] += scale * table.imaginary(sample, offset + sources[left]);
      }
    }
  }

  private void factorNoise() {
    noiseFactor.reshape(rows, rows);
    noiseFactor.zero();
    for (int column = 0; column < stacking.columns(index); column++) {
      findSources(column);
      for (int a = 0; a < rows; a++) {
        for (int b = 0; b < rows && sources[a] != Stacking.NONE; b++) {
          noiseFactor.data[a * rows + b] += sources[a] == sources[b] ? 1 : 0;
        }
      }
    }
    cholesky.decompose(noiseFactor);
  }

  /** Forward substitution. Skipping the factor's zeros makes it quadratic instead of cubic. */
  private void divideByNoiseFactor() {
    double[] m = matrix.data;
    int width = 2 * rows;
    for (int row = 0; row < rows; row++) {
      for (int above = 0; above < row; above++) {
        double weight = noiseFactor.data[row * rows + above];
        for (int i = 0; weight != 0 && i < width; i++) {
          m[row * width + i] -= weight * m[above * width + i];
        }
      }
      double scale = 1 / noiseFactor.get(row, row);
      for (int i = row * width; i < (row + 1) * width; i++) {
        m[i] *= scale;
      }
    }
  }
}
