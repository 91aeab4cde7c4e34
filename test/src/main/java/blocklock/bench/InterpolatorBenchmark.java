package blocklock.bench;

import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** One read, counted in output samples. */
@SuppressWarnings("NullAway.Init")
public class InterpolatorBenchmark extends KernelBenchmark {
  /** What the filter is used for. Each has a clock error of 100 ppm. */
  public enum Job {
    MATCHED_FILTER,
    CLOCK_CORRECTION,
    UPSAMPLING,
    UNTUNED_UPSAMPLING
  }

  @Param public Job job;

  @Param("128")
  public int count;

  private Interpolator filter;
  private double step;
  private Iq in;
  private Iq out;

  @Setup
  public void prepare() {
    double nominalStep =
        switch (job) {
          case MATCHED_FILTER -> 1.2;
          case CLOCK_CORRECTION -> 1;
          case UPSAMPLING, UNTUNED_UPSAMPLING -> 0.625;
        };
    filter =
        switch (job) {
          case MATCHED_FILTER -> Interpolator.rootRaisedCosine(2.4, 0.25, 8);
          case CLOCK_CORRECTION, UNTUNED_UPSAMPLING -> Interpolator.lowPass(0.5, 16);
          case UPSAMPLING -> Interpolator.lowPass(0.5, 16).tunedFor(nominalStep);
        };
    step = nominalStep * 1.0001;
    in = noise(2 * (count + filter.reach()));
    out = new Iq(count);
  }

  @Override
  protected int run() {
    filter.read(in, filter.reach() + 0.3, step, out, 0, count);
    return count;
  }
}
