package blocklock.dsp.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.MatrixFeatures_ZDRM;
import org.ejml.dense.row.NormOps_ZDRM;
import org.ejml.dense.row.RandomMatrices_ZDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HermitianEigenTest {
  private final Random random = new Random(1);
  private final HermitianEigen eigen = new HermitianEigen(40);

  @Test
  void valuesMatchThoseOfTheRealEmbeddingInOrder() {
    for (int size : new int[] {40, 1, 2, 3, 7, 22}) {
      ZMatrixRMaj matrix = RandomMatrices_ZDRM.hermitian(size, -1, 1, random);
      double[] twice = embeddedValues(matrix);
      eigen.solveValues(matrix.copy());
      for (int rank = 0; rank < size; rank++) {
        assertThat(eigen.value(rank)).isCloseTo(twice[2 * rank], within(1e-11));
      }
      assertEigenpairs(matrix);
    }
  }

  @Test
  void matricesMayGrowByLittle() {
    for (int size : new int[] {2, 3, 20, 21, 39}) {
      assertEigenpairs(RandomMatrices_ZDRM.hermitian(size, -1, 1, random));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-30, 1, 1e30})
  void findsTheNullSpaceOfALowRankMatrixAtAnyScale(double scale) {
    ZMatrixRMaj factor = RandomMatrices_ZDRM.rectangle(20, 5, -scale, scale, random);
    ZMatrixRMaj matrix = new ZMatrixRMaj(20, 20);
    CommonOps_ZDRM.multTransB(factor, factor, matrix);
    assertEigenpairs(matrix);
    assertThat(eigen.value(14) / eigen.value(19)).isCloseTo(0, within(1e-13));
    assertThat(eigen.value(15) / eigen.value(19)).isGreaterThan(0.01);
  }

  @Test
  void solvesMatricesThatAreAlreadyDiagonalOrSparse() {
    assertEigenpairs(new ZMatrixRMaj(4, 4));
    ZMatrixRMaj matrix = CommonOps_ZDRM.diag(3, 0, -1, 0, 3, 0, 0, 0);
    assertEigenpairs(matrix);
    matrix.set(0, 3, 0, 2);
    matrix.set(3, 0, 0, -2);
    assertEigenpairs(matrix);
  }

  @Test
  void aMatrixThatIsNotFiniteGivesNaNAndSpoilsNothing() {
    ZMatrixRMaj matrix = RandomMatrices_ZDRM.hermitian(6, -1, 1, random);
    ZMatrixRMaj poisoned = matrix.copy();
    poisoned.set(2, 2, Double.NaN, 0);
    eigen.solve(poisoned);
    assertThat(eigen.value(0)).isNaN();
    assertEigenpairs(matrix);
  }

  @Test
  void powerIterationFindsTheLargestValueEvenBesideALargerNegativeOne() {
    ZMatrixRMaj matrix = CommonOps_ZDRM.diag(1, 0, -5, 0, 0, 0);
    matrix.set(0, 1, 1, 1);
    matrix.set(1, 0, 1, -1);
    ZMatrixRMaj found = new PowerIteration(3).dominant(matrix);
    eigen.solve(matrix.copy());
    assertThat(residual(matrix, eigen.value(2), found)).isLessThan(1e-4);
  }

  private void assertEigenpairs(ZMatrixRMaj matrix) {
    eigen.solve(matrix.copy());
    int size = matrix.numRows;
    ZMatrixRMaj vectors = new ZMatrixRMaj(size, size);
    ZMatrixRMaj vector = new ZMatrixRMaj(size, 1);
    for (int rank = 0; rank < size; rank++) {
      eigen.vector(rank, vector);
      assertThat(residual(matrix, eigen.value(rank), vector))
          .isLessThanOrEqualTo(1e-12 * NormOps_ZDRM.normF(matrix));
      CommonOps_ZDRM.extract(vector, 0, size, 0, 1, vectors, 0, rank);
    }
    assertThat(MatrixFeatures_ZDRM.isUnitary(vectors, 1e-12)).isTrue();
  }

  private static double residual(ZMatrixRMaj matrix, double value, ZMatrixRMaj vector) {
    ZMatrixRMaj difference = vector.copy();
    CommonOps_ZDRM.scale(-value, 0, difference);
    CommonOps_ZDRM.multAdd(matrix, vector, difference);
    return NormOps_ZDRM.normF(difference);
  }

  private static double[] embeddedValues(ZMatrixRMaj matrix) {
    int size = matrix.numRows;
    DMatrixRMaj real = new DMatrixRMaj(2 * size, 2 * size);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        real.set(i, j, matrix.getReal(i, j));
        real.set(size + i, size + j, matrix.getReal(i, j));
        real.set(i, size + j, -matrix.getImag(i, j));
        real.set(size + i, j, matrix.getImag(i, j));
      }
    }
    var oracle = DecompositionFactory_DDRM.eig(2 * size, false, true);
    assertThat(oracle.decompose(real)).isTrue();
    return IntStream.range(0, 2 * size)
        .mapToDouble(i -> oracle.getEigenvalue(i).real)
        .sorted()
        .toArray();
  }
}
