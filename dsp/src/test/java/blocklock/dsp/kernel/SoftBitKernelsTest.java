package blocklock.dsp.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.kernel.SoftBitKernels.Axis;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SoftBitKernelsTest {
  @Test
  void aBitIsItsLogLikelihoodRatioInSteps() {
    // Between the levels 1 and 3, at 2.5: ((2.5 - 1)^2 - (2.5 - 3)^2) / 0.5 = 4 for the outer one.
    byte[] out = new byte[4];
    new SoftBitKernels()
        .demap(Axis.of(2, 1, 4, 63), new float[] {-2.5f}, new float[] {0.5f}, 0, 1, out, 0);
    assertThat(out).containsExactly(-63, 16, 0, 0);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void theTwinsAgreeExactlyEvenOnValuesThatAreNoNumbers(int bits) {
    Random random = new Random(bits);
    float[] odd = {0, Float.NaN, Float.POSITIVE_INFINITY, 1e30f};
    float[] values = new float[203];
    float[] variances = new float[values.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = i % 3 == 0 ? odd[random.nextInt(4)] : (float) random.nextGaussian();
      variances[i] = i % 4 == 0 ? odd[random.nextInt(4)] : random.nextFloat();
    }
    byte[] vector = new byte[1000];
    byte[] scalar = new byte[1000];
    Axis axis = Axis.of(bits, 0.15f, 4, 63);
    Kernels.SOFT_BITS.demap(axis, values, variances, 2, values.length, vector, 5);
    new SoftBitKernels().demap(axis, values, variances, 2, values.length, scalar, 5);
    assertThat(Kernels.SOFT_BITS).isInstanceOf(VectorSoftBitKernels.class);
    assertThat(vector).isEqualTo(scalar);
  }
}
