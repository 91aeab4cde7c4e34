package blocklock.bench;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import org.openjdk.jmh.annotations.Param;

/** Tracking each built-in waveform. */
@SuppressWarnings("NullAway.Init")
public class DemodulatorBenchmark extends LockedBenchmark {
  @Param({
    "sc-cp", "sc-zp", "sc-pm", "sc-ddst", "sc-link", "ofdm-cp", "ofdm-zp", "fmt", "dab-1", "drm-a",
    "drm-b", "dvbt-2k", "dvbt-8k", "lte-1.4", "lte-3", "lte-5", "lte-10", "lte-15", "lte-20"
  })
  public String waveform;

  @Override
  protected WaveformFile file() {
    return WaveformFiles.builtIn(waveform);
  }
}
