package blocklock.dsp.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import jdk.incubator.vector.FloatVector;
import org.junit.jupiter.api.Test;

/** The launcher's flags keep a large kernel from boxing, whatever was compiled before it. */
class CompilerLimitsTest {
  private static final int CALLS = 30_000;

  @Test
  void anFftAllocatesNothingAfterTheVectorApiHasBeenDeoptimized() throws Exception {
    // The JVM must be new, and with -Xbatch it compiles in the same order on any machine.
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@../receiver/src/dist/jvm.options",
                "-Xbatch",
                "-cp",
                System.getProperty("java.class.path"),
                Transforms.class.getName())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    String bytes = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(Long.parseLong(bytes.trim())).isLessThan(CALLS);
  }

  /** Prints the bytes that {@link #CALLS} compiled transforms allocate. */
  static final class Transforms {
    public static void main(String[] arguments) {
      // The Vector API's own methods get compiled for sums alone, and other operations then trap
      // them.
      FloatVector vector = FloatVector.zero(Lanes.SPECIES);
      for (int i = 0; i < CALLS; i++) {
        vector = vector.add(vector);
      }
      for (int i = 0; i < CALLS; i++) {
        vector = vector.sub(vector);
      }
      for (int i = 0; i < CALLS; i++) {
        vector = vector.div(2).max(vector);
      }
      for (int i = 0; i < CALLS; i++) {
        vector = vector.blend(vector.neg(), vector.lt(1));
      }

      ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
      Fft fft = Fft.of(64);
      Iq samples = new Iq(64);
      long before = 0;
      for (int i = 0; i < 2 * CALLS; i++) {
        if (i == CALLS) {
          before = threads.getCurrentThreadAllocatedBytes();
        }
        fft.forward(samples, samples);
      }
      System.out.println(threads.getCurrentThreadAllocatedBytes() - before);
    }
  }
}
