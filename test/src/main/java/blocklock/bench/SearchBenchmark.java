package blocklock.bench;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.kernel.Iq;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** The demodulator searching white noise, false alarms included. */
@SuppressWarnings("NullAway.Init")
public class SearchBenchmark extends StageBenchmark {
  /** Longer than any search window, so that no window sees the noise repeat. */
  private static final int NOISE_SAMPLES = 1 << 22;

  @Param({
    "sc-cp", "sc-zp", "sc-pm", "sc-ddst", "sc-link", "ofdm-cp", "ofdm-zp", "fmt", "dab-1",
    "dvbt-2k", "lte-20"
  })
  public String waveform;

  private final Iq noise = KernelBenchmark.noise(NOISE_SAMPLES);
  private Demodulator demodulator;

  @Setup
  public void prepare() {
    WaveformFile file = WaveformFiles.builtIn(waveform);
    demodulator =
        new Demodulator(
            Link.tuning(file.waveform()),
            file.receiver(),
            Demodulator.Options.PLAIN,
            block -> {
              throw new IllegalStateException("it locked on noise");
            });
  }

  @Override
  protected long run() {
    demodulator.accept(noise, NOISE_SAMPLES);
    return NOISE_SAMPLES;
  }
}
