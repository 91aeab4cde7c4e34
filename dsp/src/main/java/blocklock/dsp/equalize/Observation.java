package blocklock.dsp.equalize;

import blocklock.dsp.kernel.Iq;

/** The spectrum of a block with its channel: what identification hands to equalization. */
public final class Observation {
  /** The block's number in the frame plan. */
  public long block;

  public Iq spectrum;

  /** The response of each antenna port; none where the channel is not identified. */
  public final Iq[] responses;

  /** The channel's power in each of the block's own bins. */
  public final float[] power;

  /** The variance of the noise in a bin. */
  public double noise = 1;

  /** Changes whenever {@link #power} or {@link #noise} do, so that work on them can be kept. */
  public long revision;

  public Observation(float[] power, Iq... responses) {
    this.power = power;
    this.responses = responses;
    spectrum = new Iq(0);
  }
}
