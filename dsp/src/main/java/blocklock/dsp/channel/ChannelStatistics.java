package blocklock.dsp.channel;

/**
 * What has been measured of a channel; NaN for what has not.
 *
 * @param delaySpread the root-mean-square spread of its paths, in block samples
 * @param dopplerSpread their root-mean-square Doppler shift about the carrier that is tracked, in
 *     cycles per block sample
 * @param snr the ratio of signal to noise in the cells that are in use
 */
public record ChannelStatistics(double delaySpread, double dopplerSpread, double snr) {
  public static final ChannelStatistics UNKNOWN =
      new ChannelStatistics(Double.NaN, Double.NaN, Double.NaN);
}
