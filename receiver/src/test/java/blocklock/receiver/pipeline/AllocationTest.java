package blocklock.receiver.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.dsp.simulate.Transmission;
import blocklock.receiver.output.Output;
import blocklock.receiver.output.OutputFolder;
import blocklock.receiver.output.SoftBitOutput;
import blocklock.receiver.transmit.RoughLink;
import blocklock.receiver.transmit.SimulatedSource;
import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AllocationTest {
  /** Many updates of the channel, placings of the window and buffers of output. */
  private static final int QUIET_SAMPLES = 1_000_000;

  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(15);
  private final ThreadMXBean memory = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  /** Vectors box until they are compiled, so this waits for a stretch with not one byte. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "sc-pm", "sc-zp", "sc-ddst", "sc-link", "ofdm-zp", "fmt", "dvbt-2k", "dab-1", "lte-1.4"
      })
  void onceLockedNoThreadOfThePipelineAllocates(String name, @TempDir Path folder)
      throws Exception {
    WaveformFile file = WaveformFiles.builtIn(name);
    double rate = RoughLink.rateHz(file.waveform());
    var link = RoughLink.of(file.waveform(), rate);
    var source =
        new SimulatedSource(new Transmission(file.waveform(), link, rate, Transmission.ENDLESS, 1));
    try (Output files = new OutputFolder(folder, file.waveform(), "");
        Output ratios = SoftBitOutput.toStream("/dev/null", file.waveform())) {
      Receiver receiver =
          Receiver.of(file.waveform(), file.receiver())
              .threading(new Threading(3, Threading.Wait.BLOCKING, 4096))
              .output(files)
              .output(ratios)
              .build(source);
      var running = CompletableFuture.runAsync(() -> run(receiver));
      long[] ids = receiver.threads().stream().mapToLong(Thread::getId).toArray();
      long deadline = System.nanoTime() + PATIENCE_NANOS;
      long allocated;
      long blocks;
      do {
        Status before = receiver.status();
        long start = total(ids);
        while (receiver.status().samples() < before.samples() + QUIET_SAMPLES
            && !running.isDone()) {
          Thread.sleep(5);
        }
        allocated = total(ids) - start;
        blocks = receiver.status().blocks() - before.blocks();
      } while (allocated > 0 && System.nanoTime() < deadline);
      receiver.stop();
      running.join();
      assertThat(blocks).isGreaterThan(200);
      assertThat(allocated).isZero();
    }
  }

  private long total(long[] ids) {
    return Arrays.stream(memory.getThreadAllocatedBytes(ids)).sum();
  }

  private static void run(Receiver receiver) {
    try {
      receiver.run();
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }
}
