package blocklock.dsp.standard.drm;

import blocklock.dsp.coding.Bits;
import blocklock.dsp.coding.Crc;
import blocklock.dsp.demodulate.Block;
import blocklock.dsp.waveform.FramePlan;
import java.util.stream.IntStream;

/** Reads the service description channel, and holds its latest block (section 6.4). */
final class Sdc {
  /** A block begins with an index of four bits, which its CRC takes as a whole byte. */
  private static final int INDEX_BITS = 4;

  private static final int CRC_BITS = 16;
  private static final int HEADER_BYTES = 2;

  /** A second pass lets the upper level of 16-QAM help the lower. */
  private static final int PASSES = 2;

  /** Takes a data entity, whose body is four bits and then {@code length} bytes. */
  interface Entities {
    void accept(int type, boolean version, int firstBits, byte[] bytes, int from, int length);
  }

  private final int blocks;
  private final MultilevelDecoder decoder;
  private final byte[] bytes;

  /** The index and the data field. */
  private final int checkedBytes;

  private boolean valid;

  Sdc(Grid grid, FramePlan superFrame) {
    blocks = grid.mode.sdcBlocks;
    int cells = IntStream.range(0, blocks).map(n -> superFrame.block(n).data().length).sum();
    decoder = MultilevelDecoder.sdc(cells, superFrame.block(0).constellation(), grid.inverted);
    checkedBytes = 1 + (decoder.bits() - INDEX_BITS - CRC_BITS) / Byte.SIZE;
    bytes = new byte[decoder.bits() / Byte.SIZE + 2];
  }

  /** Takes a block's data if it is the SDC's, and says whether that completed an SDC block. */
  boolean add(Block block) {
    if (block.numberInFrame == 0) {
      clear();
    }
    if (block.numberInFrame >= blocks
        || !decoder.add(block.symbols, block.variances, block.count)) {
      return false;
    }
    valid = false;
    for (int pass = 0; pass < PASSES && !valid; pass++) {
      valid = decode();
    }
    return true;
  }

  /** Drops the cells of an unfinished block. */
  void clear() {
    decoder.clear();
  }

  boolean isValid() {
    return valid;
  }

  /** Hands out the entities, up to the padding or to one that claims more than the block holds. */
  void read(Entities entities) {
    for (int at = 1; at + HEADER_BYTES <= checkedBytes; ) {
      int header = Bits.get(bytes, Byte.SIZE * at, Byte.SIZE * HEADER_BYTES);
      int length = header >> 9;
      at += HEADER_BYTES;
      if (header == 0 || at + length > checkedBytes) {
        return;
      }
      entities.accept(header >> 4 & 0xF, (header >> 8 & 1) == 1, header & 0xF, bytes, at, length);
      at += length;
    }
  }

  private boolean decode() {
    decoder.decode(bytes, Byte.SIZE - INDEX_BITS);
    return Crc.CCITT.holds(bytes, 0, Byte.SIZE * checkedBytes);
  }
}
