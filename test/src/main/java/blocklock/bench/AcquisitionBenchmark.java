package blocklock.bench;

import blocklock.config.WaveformFiles;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The work from a signal's first sample to its first blocks: search, acquisition and backlog. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(value = 1, jvmArgsPrepend = "--add-modules=jdk.incubator.vector")
@SuppressWarnings("NullAway.Init")
public class AcquisitionBenchmark {
  /** Small, so that little is tracked past the lock. */
  private static final int FEED_SAMPLES = 256;

  /** A built-in waveform, then keys of its {@code [receiver]} table. */
  @Param({
    "ofdm-cp:sync=cml",
    "ofdm-cp:sync=uml",
    "ofdm-cp:sync=van-de-beek",
    "ofdm-cp:sync=uml-multipath",
    "ofdm-zp:sync=energy",
    "sc-cp:sync=rank-cp:channel=subspace",
    "sc-cp:sync=negi-cioffi:channel=subspace",
    "sc-cp:sync=van-de-beek:channel=pilots",
    "sc-zp:sync=rank-zp:channel=subspace",
    "sc-zp:sync=sgb:channel=subspace",
    "sc-ddst:sync=ddst:channel=ddst",
    "sc-pm:channel=periodic-modulation",
    "sc-link",
    "dvbt-2k:channel=pilots",
    "dvbt-8k:channel=pilots",
    "dab-1:channel=differential",
    "lte-20:channel=none"
  })
  public String receiver;

  private Link link;

  @Setup
  public void prepare() throws IOException {
    String[] words = receiver.split(":", -1);
    var overrides = Arrays.stream(words).skip(1).map(key -> "receiver." + key).toList();
    link = new Link(WaveformFiles.load(words[0], overrides), FEED_SAMPLES);
  }

  @Benchmark
  public long acquire() {
    return link.acquire();
  }
}
