package blocklock.dsp.acquire;

import blocklock.dsp.kernel.Iq;
import org.jspecify.annotations.Nullable;

/**
 * What an acquisition makes of one block of an {@link Excerpt}: enough to start the chain from.
 *
 * @param position where the block's window starts in the excerpt
 * @param block its number in the frame plan
 * @param phase the carrier's phase there in turns, beyond what the excerpt has taken off
 * @param frequency likewise, in cycles per block sample
 * @param response the channel in each bin; empty if the tracker needs none to start from
 * @param slope its change in a block; null if the channel is taken to be still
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
    @Nullable Iq slope,
    double noise,
    boolean pilotsSuffice,
    int centreDelay) {

  /** An estimate of a still channel. */
  public FirstEstimate(
      int position,
      long block,
      double phase,
      double frequency,
      Iq response,
      double noise,
      boolean pilotsSuffice) {
    this(position, block, phase, frequency, response, null, noise, pilotsSuffice, 0);
  }

  /** An estimate of the timing alone. */
  public static FirstEstimate ofTiming(int position, long block) {
    return ofTiming(position, block, 0);
  }

  public static FirstEstimate ofTiming(int position, long block, int centreDelay) {
    return new FirstEstimate(position, block, 0, 0, new Iq(0), null, 0, false, centreDelay);
  }
}
