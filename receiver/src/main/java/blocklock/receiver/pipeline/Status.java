package blocklock.receiver.pipeline;

/**
 * A receiver's counts from its start, and its latest estimates.
 *
 * @param samples those that entered the ring
 * @param sourceLostSamples known to have been lost before that, by the radio or the recording
 * @param ringDroppedSamples read from a live source while the ring was full
 * @param gaps places where samples are missing, for either reason
 * @param unmeasuredGaps those of them whose length the source could not tell
 * @param blankedSamples NaN or infinite, and taken as zeros
 * @param errorSum the sum over blocks of their mean squared decision error; NaN if not equalized
 * @param locks how often lock was gained
 * @param failedAcquisitions how often something looked like the waveform but gave no lock
 * @param firstLockSeconds from the first sample read until the first block came; NaN before
 * @param ringOccupancy the share of the ring's slots that wait for a stage
 */
public record Status(
    long samples,
    long sourceLostSamples,
    long ringDroppedSamples,
    long gaps,
    long unmeasuredGaps,
    long blankedSamples,
    long clippedSamples,
    long blocks,
    double errorSum,
    boolean locked,
    long locks,
    long failedAcquisitions,
    double firstLockSeconds,
    double cfoHz,
    double clockPpm,
    double ringOccupancy) {

  public long droppedSamples() {
    return sourceLostSamples + ringDroppedSamples;
  }

  /** The modulation error ratio over all blocks; NaN if there is none. */
  public double merDb() {
    return merDb(errorSum, blocks);
  }

  /** The same over the blocks since an earlier status. */
  public double merDbSince(Status earlier) {
    return merDb(errorSum - earlier.errorSum, blocks - earlier.blocks);
  }

  private static double merDb(double errors, long count) {
    return count == 0 ? Double.NaN : -10 * Math.log10(Math.max(errors / count, 1e-12));
  }
}
