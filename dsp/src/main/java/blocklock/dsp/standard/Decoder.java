package blocklock.dsp.standard;

import blocklock.dsp.demodulate.BlockSink;

/**
 * Decodes the blocks of one signal, on the demodulator's thread and with no allocation for a block.
 * Blocks come with their variances and reserved cells. One whose plan holds neither data nor
 * reserved cells does not come, and blocks may be missing after a change of lock.
 */
public interface Decoder extends BlockSink {
  /**
   * False once the signal has said that its plan is another. The stream is then surveyed again,
   * from the next block on.
   */
  default boolean planFits() {
    return true;
  }

  /** Hands out what it still holds. No block follows. */
  default void finish() {}
}
