package blocklock.dsp.linalg;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decompose.hessenberg.TridiagonalDecompositionHouseholder_ZDRM;
import org.ejml.dense.row.decomposition.eig.symm.SymmetricQREigenHelper_DDRM;
import org.ejml.dense.row.decomposition.eig.symm.SymmetricQrAlgorithm_DDRM;

/**
 * Eigenvalues and eigenvectors of Hermitian matrices. Householder reflections make the matrix
 * tridiagonal, a phase on each row makes that real, and the symmetric QR algorithm finishes.
 * Nothing is allocated once a matrix of the largest size has been solved. Belongs to one thread.
 */
public final class HermitianEigen {
  private static final int MAX_QR_STEPS = 1000;

  private final TridiagonalDecompositionHouseholder_ZDRM householder =
      new TridiagonalDecompositionHouseholder_ZDRM();
  private final SymmetricQREigenHelper_DDRM tridiagonal = new SymmetricQREigenHelper_DDRM();
  private final SymmetricQrAlgorithm_DDRM qr = new SymmetricQrAlgorithm_DDRM(tridiagonal);
  private final ZMatrixRMaj reflections = new ZMatrixRMaj(1, 1);
  private final DMatrixRMaj realVectors = new DMatrixRMaj(1, 1);
  private final double[] complexDiagonal;
  private final double[] complexOffDiagonal;
  private final double[] diagonal;
  private final double[] offDiagonal;
  private final double[] phases;
  private final double[] values;
  private final int[] order;
  private int size;
  private boolean hasVectors;

  public HermitianEigen(int maxSize) {
    complexDiagonal = new double[2 * maxSize];
    complexOffDiagonal = new double[2 * maxSize];
    diagonal = new double[maxSize];
    offDiagonal = new double[maxSize];
    phases = new double[2 * maxSize];
    values = new double[maxSize];
    order = new int[maxSize];
    qr.setMaxIterations(MAX_QR_STEPS);
    // EJML enlarges its work space only for a matrix of more than twice the size that it has.
    int room = Math.max(3, maxSize);
    householder.init(new ZMatrixRMaj(room, room));
  }

  /** Finds the values alone, which is faster. Overwrites {@code matrix}. */
  public void solveValues(ZMatrixRMaj matrix) {
    hasVectors = false;
    decompose(matrix);
  }

  /** Finds the values and the vectors. Overwrites {@code matrix}. */
  public void solve(ZMatrixRMaj matrix) {
    hasVectors = true;
    decompose(matrix);
    reflections.reshape(size, size);
    householder.getQ(reflections, false);
  }

  /** The eigenvalue of this rank, 0 being the smallest; NaN if the matrix was not finite. */
  public double value(int rank) {
    return values[rank];
  }

  /** Makes {@code column} the unit eigenvector that goes with {@code value(rank)}. */
  public void vector(int rank, ZMatrixRMaj column) {
    if (!hasVectors) {
      throw new IllegalStateException("eigenvectors need solve, not solveValues");
    }
    column.reshape(size, 1);
    double[] q = reflections.data;
    for (int row = 0; row < size; row++) {
      double re = 0;
      double im = 0;
      for (int k = 0, at = 2 * row * size; k < size; k++, at += 2) {
        double weight = realVectors.data[order[rank] * size + k];
        re += weight * (q[at] * phases[2 * k] - q[at + 1] * phases[2 * k + 1]);
        im += weight * (q[at] * phases[2 * k + 1] + q[at + 1] * phases[2 * k]);
      }
      column.set(row, 0, re, im);
    }
  }

  private void decompose(ZMatrixRMaj matrix) {
    if (matrix.numRows != matrix.numCols || matrix.numRows > values.length) {
      throw new IllegalArgumentException(
          "the matrix must be square, with at most " + values.length + " rows");
    }
    size = matrix.numRows;
    householder.decompose(matrix);
    householder.getDiagonal(complexDiagonal, complexOffDiagonal);
    tridiagonal.init(diagonal, offDiagonal, size);
    if (hasVectors) {
      realVectors.reshape(size, size);
      CommonOps_DDRM.setIdentity(realVectors);
      tridiagonal.setQ(realVectors);
    }
    // The closed form for 2 x 2 blocks would leave the vectors behind.
    qr.setFastEigenvalues(!hasVectors);
    if (makeReal() && qr.process(size, null, null)) {
      sort();
    } else {
      Arrays.fill(values, Double.NaN);
      Arrays.fill(order, 0);
    }
  }

  /** Turns each row so that the entry beside the diagonal is real. False if any is not finite. */
  private boolean makeReal() {
    phases[0] = 1;
    phases[1] = 0;
    diagonal[0] = complexDiagonal[0];
    double sum = diagonal[0];
    for (int i = 1; i < size; i++) {
      double re = complexOffDiagonal[2 * i - 2];
      double im = complexOffDiagonal[2 * i - 1];
      double magnitude = Math.sqrt(re * re + im * im);
      double cos = magnitude == 0 ? 1 : re / magnitude;
      double sin = magnitude == 0 ? 0 : -im / magnitude;
      phases[2 * i] = phases[2 * i - 2] * cos - phases[2 * i - 1] * sin;
      phases[2 * i + 1] = phases[2 * i - 2] * sin + phases[2 * i - 1] * cos;
      diagonal[i] = complexDiagonal[2 * i];
      offDiagonal[i - 1] = magnitude;
      sum += diagonal[i] + magnitude;
    }
    return Double.isFinite(sum);
  }

  /** An insertion sort, because the library's cannot carry the indexes along. */
  private void sort() {
    for (int i = 0; i < size; i++) {
      double value = qr.getEigenvalue(i);
      int at = i;
      for (; at > 0 && values[at - 1] > value; at--) {
        values[at] = values[at - 1];
        order[at] = order[at - 1];
      }
      values[at] = value;
      order[at] = i;
    }
  }
}
