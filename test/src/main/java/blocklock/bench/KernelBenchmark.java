package blocklock.bench;

import blocklock.dsp.kernel.Iq;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Runs a kernel in a JVM with the Vector API and in one without, which chooses the scalar twin. The
 * lines that end in {@code :samples} are in millions of samples a second.
 */
@State(Scope.Thread)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 200, timeUnit = TimeUnit.MILLISECONDS)
public abstract class KernelBenchmark {
  /** Lets JMH report samples as well as calls. */
  @State(Scope.Thread)
  @AuxCounters
  public static class Counter {
    public long samples;
  }

  /** Calls the kernel once and returns how many samples it made. */
  protected abstract int run();

  @Benchmark
  @Fork(value = 1, jvmArgsPrepend = "--add-modules=jdk.incubator.vector")
  public void vector(Counter counter) {
    counter.samples += run();
  }

  @Benchmark
  @Fork(1)
  public void scalar(Counter counter) {
    counter.samples += run();
  }

  static Iq noise(int length) {
    Random random = new Random(1);
    Iq noise = new Iq(length);
    for (int i = 0; i < length; i++) {
      noise.set(i, random.nextGaussian(), random.nextGaussian());
    }
    return noise;
  }
}
