package blocklock.dsp.linalg;

import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.NormOps_ZDRM;

/**
 * The eigenvector of the largest eigenvalue of a Hermitian matrix that is close to rank one, in a
 * few steps of size² products each. Allocates nothing; belongs to one thread.
 */
public final class PowerIteration {
  private static final int MAX_STEPS = 200;

  /** The squared change of the unit vector in a step, below which it has settled. */
  private static final double SETTLED = 1e-12;

  private final ZMatrixRMaj vector;
  private final ZMatrixRMaj next;

  public PowerIteration(int size) {
    vector = new ZMatrixRMaj(size, 1);
    next = new ZMatrixRMaj(size, 1);
  }

  /** Returns the unit vector, which the next call overwrites. */
  public ZMatrixRMaj dominant(ZMatrixRMaj matrix) {
    double value = iterate(matrix, 0);
    if (value < 0) {
      // The largest magnitude belonged to a negative value: lift them all above zero.
      iterate(matrix, -value);
    }
    return vector;
  }

  /** Iterates with {@code matrix + shift I}, and returns that matrix's dominant eigenvalue. */
  private double iterate(ZMatrixRMaj matrix, double shift) {
    int strongest = 0;
    for (int i = 1; i < matrix.numRows; i++) {
      strongest = matrix.getReal(i, i) > matrix.getReal(strongest, strongest) ? i : strongest;
    }
    vector.zero();
    vector.set(strongest, 0, 1, 0);
    double value = 0;
    double change = 1;
    for (int step = 0; step < MAX_STEPS && change > SETTLED; step++) {
      CommonOps_ZDRM.mult(matrix, vector, next);
      value = 0;
      for (int i = 0; i < next.data.length; i++) {
        next.data[i] += shift * vector.data[i];
        value += next.data[i] * vector.data[i];
      }
      double norm = NormOps_ZDRM.normF(next);
      if (norm == 0) {
        break;
      }
      for (int i = 0; i < next.data.length; i++) {
        vector.data[i] = next.data[i] / norm;
      }
      change = 2 * (1 - Math.abs(value) / norm);
    }
    return value;
  }
}
