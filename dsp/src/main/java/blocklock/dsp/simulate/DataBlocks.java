package blocklock.dsp.simulate;

import blocklock.dsp.waveform.Waveform;

/**
 * Which blocks carry data: all but the references of a differential waveform, which are the first
 * block of each frame, or block 0 where there are no frames.
 */
public final class DataBlocks {
  private DataBlocks() {}

  public static boolean carriesData(Waveform waveform, long block) {
    return before(waveform, block + 1) > before(waveform, block);
  }

  /** How many of the blocks before {@code block}, which is not negative, carry data. */
  public static long before(Waveform waveform, long block) {
    if (!waveform.differential() || block == 0) {
      return block;
    }
    var frame = waveform.frame();
    return block - 1 - (frame == null ? 0 : (block - 1) / frame.blocks());
  }

  /** The fewest blocks among which {@code dataBlocks} carry data. */
  public static long blocksToCarry(Waveform waveform, long dataBlocks) {
    if (!waveform.differential() || dataBlocks == 0) {
      return dataBlocks;
    }
    var frame = waveform.frame();
    return dataBlocks + 1 + (frame == null ? 0 : (dataBlocks - 1) / (frame.blocks() - 1));
  }
}
