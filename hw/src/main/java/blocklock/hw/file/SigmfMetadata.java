package blocklock.hw.file;

import blocklock.hw.DescribedSource.Provenance;
import blocklock.hw.SampleFormat;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The part of a SigMF metadata file that reading the samples needs.
 *
 * @param rateHz NaN if not given
 * @param offset the index that the captures give the dataset's first sample
 * @param unlistedGaps gaps that {@link SigmfWriter} had no room to list
 */
record SigmfMetadata(
    SampleFormat format,
    double rateHz,
    int channels,
    long offset,
    long trailingBytes,
    @Nullable String dataset,
    @Nullable String sha512,
    long unlistedGaps,
    Provenance provenance,
    List<Capture> captures) {

  static final int MAX_BYTES = 64 << 20;

  /** Marks a capture that follows a gap of unknown length, which SigMF itself cannot say. */
  static final String UNKNOWN_GAP = "blocklock:unknown_gap";

  static final String WAVEFORM = "blocklock:waveform";
  static final String UNLISTED_GAPS = "blocklock:unlisted_gaps";

  /**
   * One entry of {@code captures}.
   *
   * @param globalIndex negative if not given
   * @param frequencyHz NaN if not given
   */
  record Capture(
      long sampleStart,
      long headerBytes,
      long globalIndex,
      double frequencyHz,
      @Nullable Instant time,
      boolean afterUnknownGap) {
    static Capture plain(long sampleStart) {
      return new Capture(sampleStart, 0, -1, Double.NaN, null, false);
    }
  }
}
