package blocklock.bench;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.frontend.FrontEnd;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.Waveform;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The bursts a second that the front end and the demodulator sustain on one core. Each has its own
 * channel of four taps and its own carrier offset, at 20 dB, after 400 samples of noise.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.Throughput)
@OutputTimeUnit(TimeUnit.SECONDS)
@Fork(value = 1, jvmArgsPrepend = "--add-modules=jdk.incubator.vector")
@Warmup(iterations = 4, time = 2)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init")
public class BurstBenchmark {
  private static final int BURSTS = 100;
  private static final int PAUSE = 400;

  /** A waveform, and the blocks in a burst. */
  @Param({"sc-zp:2", "sc-cp:4", "sc-pm:4", "sc-link:4", "ofdm-cp:8", "ofdm-cp:80"})
  public String burst;

  private final Iq[] signals = new Iq[BURSTS];
  private FrontEnd frontEnd;
  private Demodulator demodulator;
  private Iq buffer;
  private int length;
  private long blocks;

  @Setup
  public void prepare() {
    int colon = burst.indexOf(':');
    WaveformFile file = WaveformFiles.builtIn(burst.substring(0, colon));
    length = Integer.parseInt(burst.substring(colon + 1));
    Waveform waveform = file.waveform();
    Tuning tuning = Link.tuning(waveform);
    Random random = new Random(1);
    int longest = 0;
    for (int i = 0; i < BURSTS; i++) {
      Impairments link =
          Impairments.builder()
              .snrDb(20)
              .drawnTaps(4)
              .cfoHz(0.01 * waveform.rate() * (2 * random.nextDouble() - 1))
              .amplitude(0.1)
              .leadSamples(PAUSE)
              .build();
      signals[i] = new Transmission(waveform, link, tuning.sourceRateHz(), length, i).readAll();
      longest = Math.max(longest, signals[i].length());
    }
    buffer = new Iq(longest + FrontEnd.HEADROOM);
    frontEnd = new FrontEnd(tuning, FrontEnd.Options.PLAIN, longest);
    demodulator =
        new Demodulator(tuning, file.receiver(), Demodulator.Options.PLAIN, block -> blocks++);
  }

  @Benchmark
  @OperationsPerInvocation(BURSTS)
  public long receive() {
    blocks = 0;
    for (Iq signal : signals) {
      signal.copyTo(0, buffer, 0, signal.length());
      demodulator.accept(buffer, frontEnd.process(buffer, signal.length(), false));
    }
    if (blocks < 0.9 * BURSTS * length) {
      throw new IllegalStateException(
          "over a tenth of the blocks were lost, so this is not the cost of decoding");
    }
    return blocks;
  }
}
