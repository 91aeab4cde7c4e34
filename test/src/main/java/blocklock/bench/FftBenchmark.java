package blocklock.bench;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** One forward transform, out of place. */
@SuppressWarnings("NullAway.Init")
public class FftBenchmark extends KernelBenchmark {
  @Param({"16", "20", "32", "64", "128", "288", "399", "1009", "1280", "2048", "8192", "32768"})
  public int size;

  private Fft fft;
  private Iq in;
  private Iq out;

  @Setup
  public void prepare() {
    fft = Fft.of(size);
    in = noise(size);
    out = new Iq(size);
  }

  @Override
  protected int run() {
    fft.forward(in, out);
    return size;
  }
}
