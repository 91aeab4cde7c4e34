package blocklock.receiver.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Impairments.Tap;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import blocklock.receiver.output.Output;
import blocklock.receiver.output.OutputFolder;
import blocklock.receiver.output.SoftBitOutput;
import blocklock.receiver.transmit.RoughLink;
import blocklock.receiver.transmit.SimulatedSource;
import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Bounds all that the pipeline's threads allocate over one long stretch. Vectors box until their
 * kernel is compiled, so the stretch follows a warm-up of a fixed number of samples.
 */
@ExtendWith(ForegroundCompilation.class)
class AllocationTest {
  private static final int WARM_UP_SAMPLES = 4_000_000;

  /** Many updates of the channel, placings of the window and buffers of output. */
  private static final int JUDGED_SAMPLES = 3_000_000;

  /**
   * Before HotSpot gives a method to C2, the thread that made it hot creates the string constants
   * of the method's class. That happens once for a class, and takes up to a few hundred bytes.
   */
  private static final int MOST_BYTES = 4096;

  @TempDir Path folder;

  /** HdrHistogram's string constants alone take 4.6 KB, and its methods get hot late in a run. */
  @BeforeAll
  static void makeTheHistogramsHot() {
    Timing timing = new Timing();
    for (int nanos = 0; nanos < 3_000_000; nanos++) {
      timing.record(nanos, 1, true);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sc-pm", "sc-zp", "sc-ddst", "sc-link", "ofdm-zp", "fmt", "dvbt-2k", "dab-1", "lte-1.4"
      })
  void onceLockedNoThreadOfThePipelineAllocates(String name) throws IOException {
    WaveformFile file = WaveformFiles.builtIn(name);
    judge(file, rough(file.waveform()));
  }

  @Test
  void followingAFastChannelAllocatesNothing() throws IOException {
    WaveformFile file = WaveformFiles.builtIn("ofdm-cp");
    // The first path outweighs the others, so that no fade ends the lock.
    var paths = List.of(new Tap(1, 0), new Tap(0, 0.4), new Tap(0.25, 0));
    Impairments fast =
        rough(file.waveform()).toBuilder()
            .drawnTaps(0)
            .taps(paths)
            .dopplerHz(200)
            .clockPpm(0)
            .snrDb(22)
            .build();
    judge(file, fast);
  }

  /** Echoes, a carrier offset, DC and, where the signal is band-limited, 40 ppm of clock error. */
  private static Impairments rough(Waveform waveform) {
    return RoughLink.of(waveform, RoughLink.rateHz(waveform));
  }

  private void judge(WaveformFile file, Impairments link) throws IOException {
    Waveform sent = file.waveform();
    var signal = new Transmission(sent, link, RoughLink.rateHz(sent), Transmission.ENDLESS, 1);
    Meter meter = new Meter(new SimulatedSource(signal));
    try (Output files = new OutputFolder(folder, sent, "");
        Output ratios = SoftBitOutput.toStream("/dev/null", sent)) {
      Receiver receiver =
          Receiver.of(sent, file.receiver())
              .threading(new Threading(3, Threading.Wait.BLOCKING, 4096))
              .output(files)
              .output(ratios)
              .build(meter);
      meter.watch(receiver);
      receiver.run();
      assertThat(meter.after.blocks() - meter.before.blocks()).isGreaterThan(1000);
      assertThat(meter.after.locks()).isEqualTo(meter.before.locks());
      assertThat(meter.bytesAfter - meter.bytesBefore).as("bytes").isLessThan(MOST_BYTES);
    }
  }

  /** Reads the counts when the warm-up has been played, and again as it ends the stream. */
  private static final class Meter implements SampleSource {
    private final ThreadMXBean memory = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private final SampleSource source;
    private Receiver receiver;
    private long[] threads;
    private long played;
    private Status before;
    private Status after;
    private long bytesBefore;
    private long bytesAfter;

    Meter(SampleSource source) {
      this.source = source;
    }

    void watch(Receiver watched) {
      receiver = watched;
      threads = watched.threads().stream().mapToLong(Thread::getId).toArray();
    }

    @Override
    public StreamInfo info() {
      return source.info();
    }

    @Override
    public int read(float[] re, float[] im, int max) throws IOException {
      if (before == null && played >= WARM_UP_SAMPLES) {
        before = receiver.status();
        bytesBefore = allocated();
      } else if (played >= WARM_UP_SAMPLES + JUDGED_SAMPLES) {
        bytesAfter = allocated();
        after = receiver.status();
        return END;
      }
      int count = source.read(re, im, max);
      played += count;
      return count;
    }

    @Override
    public void close() {}

    private long allocated() {
      long bytes = 0;
      for (long thread : threads) {
        bytes += memory.getThreadAllocatedBytes(thread);
      }
      return bytes;
    }
  }
}
