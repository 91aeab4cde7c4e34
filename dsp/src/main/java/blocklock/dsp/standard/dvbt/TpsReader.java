package blocklock.dsp.standard.dvbt;

import blocklock.dsp.coding.Bits;
import blocklock.dsp.coding.Crc;
import blocklock.dsp.demodulate.Block;
import blocklock.dsp.kernel.Iq;

/**
 * Finds the frames of transmission parameter signalling, of which each block carries one bit on all
 * its reserved cells (4.6). The sync word and the BCH code together pass noise in one block of
 * 2^29, and only every fourth block can end a frame.
 */
final class TpsReader {
  static final int FRAME_BLOCKS = 68;
  static final int SYNC = 0b0011010111101110;

  /** The BCH code, used only to detect: the many cells of a bit make errors rare. */
  static final Crc PARITY = new Crc(14, 0x377, 0, 0);

  /** The length indicator from which on a frame holds half of the cell's identifier. */
  private static final int LENGTH_WITH_CELL = 31;

  /** The latest bits: once a frame has ended, bit i is its s(i). */
  private final byte[] latest = new byte[(FRAME_BLOCKS + 7) / 8];

  private final Iq previous;
  private final int[] cellBytes = {-1, -1};

  TpsReader(Mode mode) {
    previous = new Iq(mode.tpsCells());
  }

  /**
   * Takes a block, and tells whether it ends a good frame. The getters then describe that frame.
   */
  boolean accept(Block block) {
    double agreement = 0;
    for (int i = 0; i < block.reservedCount; i++) {
      float product = block.reserved.re[i] * previous.re[i] + block.reserved.im[i] * previous.im[i];
      double weighted = product / block.reservedVariances[i];
      agreement += Double.isFinite(weighted) ? weighted : 0;
    }
    block.reserved.copyTo(0, previous, 0, block.reservedCount);
    for (int i = 0; i < latest.length - 1; i++) {
      latest[i] = (byte) (latest[i] << 1 | (latest[i + 1] & 0xFF) >> 7);
    }
    latest[latest.length - 1] = (byte) (latest[latest.length - 1] << 1);
    Bits.put(latest, FRAME_BLOCKS - 1, 1, agreement < 0 ? 1 : 0);
    int sync = frameNumber() % 2 == 0 ? SYNC : ~SYNC & 0xFFFF;
    if (block.numberInFrame != Grid.PATTERN - 1
        || Bits.get(latest, 1, 16) != sync
        || !PARITY.holds(latest, 1, 53)) {
      return false;
    }
    cellBytes[frameNumber() % 2] =
        Bits.get(latest, 17, 6) >= LENGTH_WITH_CELL ? Bits.get(latest, 40, 8) : -1;
    return true;
  }

  /** From 0 to 3 in the superframe. */
  int frameNumber() {
    return Bits.get(latest, 23, 2);
  }

  /** The bits of a {@link Tps}. They describe the next superframe. */
  int parameters() {
    return Bits.get(latest, 25, Tps.LENGTH);
  }

  /** Negative until two frames have given it. */
  int cellId() {
    return cellBytes[0] << 8 | cellBytes[1];
  }
}
