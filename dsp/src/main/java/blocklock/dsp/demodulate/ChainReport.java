package blocklock.dsp.demodulate;

/**
 * What the chain has measured in its latest lock, and what it has kept back since it started. A
 * figure that it has not measured is NaN.
 *
 * @param withheldBlocks blocks whose signal was there, but which were not delivered because the
 *     lock could not be trusted
 * @param delaySpreadSeconds the root-mean-square spread of the channel's paths
 * @param dopplerSpreadHz their root-mean-square Doppler shift about the carrier that is tracked
 * @param snrDb the ratio of signal to noise in the cells that are in use. Unlike the modulation
 *     error ratio, it is not flattered by wrong decisions
 * @param lookAheadSeconds how long a block waits for later pilots before it is equalized
 */
public record ChainReport(
    long withheldBlocks,
    double delaySpreadSeconds,
    double dopplerSpreadHz,
    double snrDb,
    double lookAheadSeconds) {
  public static final ChainReport NONE =
      new ChainReport(0, Double.NaN, Double.NaN, Double.NaN, Double.NaN);

  /** The same, with more blocks withheld. */
  public ChainReport plusWithheld(long blocks) {
    return new ChainReport(
        withheldBlocks + blocks, delaySpreadSeconds, dopplerSpreadHz, snrDb, lookAheadSeconds);
  }
}
