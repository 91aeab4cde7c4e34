package blocklock.bench;

import blocklock.dsp.kernel.Cells;
import blocklock.dsp.kernel.Kernels;
import blocklock.dsp.kernel.Sums;
import java.util.Arrays;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Hard and soft decisions on 16-QAM, in a block that is all data. */
@SuppressWarnings("NullAway.Init")
public class DecisionKernelsBenchmark extends KernelBenchmark {
  /** Named after the methods. */
  public enum Kernel {
    SLICE,
    SOFTEN
  }

  @Param public Kernel kernel;

  @Param({"64", "2048"})
  public int size;

  private final Sums sums = new Sums();
  private Cells cells;
  private float[] mask;

  @Setup
  public void prepare() {
    cells = new Cells(size, 4, (float) Math.sqrt(0.1), false);
    noise(size).copyTo(0, cells.values, 0, size);
    Arrays.fill(cells.weights, 1f);
    mask = cells.weights.clone();
  }

  @Override
  protected int run() {
    switch (kernel) {
      case SLICE -> Kernels.DECISIONS.slice(cells, mask, 0, size, sums);
      case SOFTEN -> Kernels.DECISIONS.soften(cells, mask, 20, 0, size, sums);
    }
    return size;
  }
}
