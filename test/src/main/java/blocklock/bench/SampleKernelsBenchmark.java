package blocklock.bench;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Kernels;
import blocklock.dsp.kernel.SampleKernels;
import blocklock.dsp.kernel.Sums;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** The loops over samples in time. */
@SuppressWarnings("NullAway.Init")
public class SampleKernelsBenchmark extends KernelBenchmark {
  /** Named after the methods. */
  public enum Kernel {
    SUBTRACT,
    SUM,
    MIX,
    ADD_LAG_PRODUCTS,
    ADD_ENERGY,
    CORRELATE
  }

  @Param public Kernel kernel;

  @Param({"64", "2048"})
  public int size;

  private final Sums sums = new Sums();
  private final SampleKernels.Mixing mixing = new SampleKernels.Mixing();
  private Iq in;
  private Iq tone;
  private Iq out;

  @Setup
  public void prepare() {
    in = noise(2 * size);
    tone = noise(size);
    out = new Iq(size);
  }

  @Override
  protected int run() {
    switch (kernel) {
      case SUBTRACT -> Kernels.SAMPLES.subtract(in, 1e-6f, 1e-6f, 0, size, sums);
      case SUM -> Kernels.SAMPLES.sum(in, 0, size, sums);
      case MIX -> Kernels.SAMPLES.mix(in, 3, tone, mixing, out, 0, size);
      case ADD_LAG_PRODUCTS -> Kernels.SAMPLES.addLagProducts(in, 3, size / 2, out, 0, size);
      case ADD_ENERGY -> Kernels.SAMPLES.addEnergy(in, 3, out.re, 0, size);
      case CORRELATE -> Kernels.SAMPLES.correlate(in, 3, tone, 0, size, sums);
    }
    return size;
  }
}
