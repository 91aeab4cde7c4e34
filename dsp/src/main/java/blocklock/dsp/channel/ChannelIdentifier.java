package blocklock.dsp.channel;

import blocklock.dsp.equalize.Observation;
import blocklock.dsp.kernel.Iq;
import org.jspecify.annotations.Nullable;

/** The third stage of the chain: it gives each block its channel. It belongs to one thread. */
public interface ChannelIdentifier {
  /**
   * Takes the spectrum of a block, and returns what can now be equalized, valid until the next
   * call: that block, or an earlier one if the identifier looks ahead, or null if there is none.
   */
  @Nullable Observation identify(Iq spectrum, long block);

  /** Identifies nothing, and hands each spectrum on as it is. */
  static ChannelIdentifier none() {
    Observation observation = new Observation(new float[0]);
    return (spectrum, block) -> {
      observation.spectrum = spectrum;
      observation.block = block;
      return observation;
    };
  }
}
