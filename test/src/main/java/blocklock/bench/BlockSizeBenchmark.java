package blocklock.bench;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import java.util.List;
import org.openjdk.jmh.annotations.Param;

/**
 * Tracking by block size: OFDM with QPSK, a prefix of an eighth and a pilot on every fourth
 * carrier.
 */
public class BlockSizeBenchmark extends LockedBenchmark {
  private static final String WAVEFORM =
      """
      scheme = "ofdm"
      block_size = %d
      guard = "cp"
      guard_length = %d
      rate = 1e6
      constellation = "qpsk"

      [pilot_grid]
      spacing = 4
      lfsr_delays = [9, 11]
      """;

  @Param({"16", "32", "64", "128", "256", "512", "1024", "2048", "4096", "8192", "16384", "32768"})
  public int size;

  @Override
  protected WaveformFile file() {
    return WaveformFiles.parse("sized", WAVEFORM.formatted(size, size / 8), List.of());
  }
}
