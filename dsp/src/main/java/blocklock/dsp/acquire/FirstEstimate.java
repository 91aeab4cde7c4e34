package blocklock.dsp.acquire;

import blocklock.dsp.kernel.Iq;

/**
 * What an acquisition makes of one block of an {@link Excerpt}: enough to start the chain from.
 *
 * @param position where the block's window starts in the excerpt
 * @param block its number in the frame plan
 * @param phase the carrier's phase there in turns, beyond what the excerpt has taken off
 * @param frequency likewise, in cycles per block sample
 * @param response the channel in each bin; empty if the tracker needs none to start from
 * @param noise the variance of the noise in a bin
 * @param pilotsSuffice whether the pilots may vouch for a signal too noisy to decide on
 * @param centreDelay with no response, how long after the window's start the paths are thought to
 *     lie
 */
public record FirstEstimate(
    int position,
    long block,
    double phase,
    double frequency,
    Iq response,
    double noise,
    boolean pilotsSuffice,
    int centreDelay) {

  /** An estimate that has a response. */
  public FirstEstimate(
      int position,
      long block,
      double phase,
      double frequency,
      Iq response,
      double noise,
      boolean pilotsSuffice) {
    this(position, block, phase, frequency, response, noise, pilotsSuffice, 0);
  }

  /** An estimate of the timing alone. */
  public static FirstEstimate ofTiming(int position, long block) {
    return ofTiming(position, block, 0);
  }

  public static FirstEstimate ofTiming(int position, long block, int centreDelay) {
    return new FirstEstimate(position, block, 0, 0, new Iq(0), 0, false, centreDelay);
  }
}
