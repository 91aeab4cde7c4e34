package blocklock.bench;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import org.openjdk.jmh.annotations.Param;

/** Tracking filtered multitone of 32 carriers, with a true clock and with a radio's. */
public class MultitoneBenchmark extends LockedBenchmark {
  @Param({"0", "40"})
  public double ppm;

  @Override
  protected WaveformFile file() {
    return WaveformFiles.builtIn("fmt");
  }

  @Override
  protected double clockPpm() {
    return ppm;
  }
}
