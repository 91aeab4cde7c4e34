package blocklock.dsp.demodulate;

import blocklock.dsp.waveform.FramePlan;
import org.jspecify.annotations.Nullable;

/**
 * Decodes one packet after another for a {@link PacketReceiver}, on its thread and without
 * allocating. It learns each packet's plan and length from the first blocks.
 */
public interface PacketDecoder {
  /** A packet begins, this long after the stream's first sample. */
  void begin(double seconds);

  /**
   * Takes the next block after the training, with its variances. Returns the plan of the block
   * after it, which is one of the packet plan's own, or null if it wants no more of this packet.
   */
  @Nullable FramePlan accept(Block block);

  /** Whether it knows the present packet for one of its own. Until then no output gets a block. */
  boolean accepted();

  /** The packet has ended before its last block: at a gap, a new packet or the stream's end. */
  void cut();
}
