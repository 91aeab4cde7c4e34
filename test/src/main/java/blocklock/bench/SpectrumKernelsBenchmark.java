package blocklock.bench;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Kernels;
import blocklock.dsp.kernel.Sums;
import java.util.Arrays;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** The loops over the bins of a block. */
@SuppressWarnings("NullAway.Init")
public class SpectrumKernelsBenchmark extends KernelBenchmark {
  /** Named after the methods. */
  public enum Kernel {
    MULTIPLY_CONJUGATE,
    SCALE,
    BLEND,
    SUBTRACT_SCALED,
    ACCUMULATE,
    WEIGHTED_PRODUCT,
    INVERT
  }

  @Param public Kernel kernel;

  @Param({"64", "2048"})
  public int size;

  private final Sums sums = new Sums();
  private Iq first;
  private Iq second;
  private Iq out;
  private float[] weights;
  private float[] power;

  @Setup
  public void prepare() {
    first = noise(size);
    second = noise(size);
    out = noise(size);
    weights = new float[size];
    Arrays.fill(weights, 0.7f);
    power = new float[size];
  }

  @Override
  protected int run() {
    switch (kernel) {
      case MULTIPLY_CONJUGATE -> Kernels.SPECTRA.multiplyConjugate(first, second, out, 0, size);
      case SCALE -> Kernels.SPECTRA.scale(first, weights, out, 0, size);
      case BLEND -> Kernels.SPECTRA.blend(out, 0.9f, first, 0, 0.1f, 0, size);
      case SUBTRACT_SCALED -> Kernels.SPECTRA.subtractScaled(out, 0.1f, weights, first, 0, size);
      case ACCUMULATE -> Kernels.SPECTRA.accumulate(first, second, weights, out, power, 0, size);
      case WEIGHTED_PRODUCT ->
          Kernels.SPECTRA.weightedProduct(first, second, weights, 0, size, sums);
      case INVERT -> Kernels.SPECTRA.invert(weights, 0.01f, power, 0, size, sums);
    }
    return size;
  }
}
