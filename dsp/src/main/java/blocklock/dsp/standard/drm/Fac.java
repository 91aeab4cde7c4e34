package blocklock.dsp.standard.drm;

import blocklock.dsp.coding.Bits;
import blocklock.dsp.coding.Crc;
import blocklock.dsp.demodulate.Block;
import blocklock.dsp.waveform.Constellation;

/** Reads the fast access channel, and holds its latest block (section 6.3). */
final class Fac {
  private static final int FIELD_BITS = 64;
  private static final Crc CRC = new Crc(8, 0x1D, 0xFF, 0xFF);

  private final Mode mode;
  private final MultilevelDecoder decoder;
  private final byte[] bytes = new byte[FIELD_BITS / Byte.SIZE + 1];

  Fac(Grid grid) {
    mode = grid.mode;
    decoder = MultilevelDecoder.fac(grid.inverted);
  }

  /** Takes a block's reserved cells, and says whether they completed a FAC block. */
  boolean add(Block block) {
    if (block.numberInFrame % mode.frameBlocks == 0) {
      clear();
    }
    if (!decoder.add(block.reserved, block.reservedVariances, block.reservedCount)) {
      return false;
    }
    decoder.decode(bytes, 0);
    return true;
  }

  /** Drops the cells of an unfinished block. */
  void clear() {
    decoder.clear();
  }

  /** Whether the CRC holds, as it does for one wrong block in 256, and the grid exists. */
  boolean isValid() {
    return CRC.holds(bytes, 0, FIELD_BITS) && mode.has(occupancy(layout()));
  }

  /** The frame's number in its super frame. The first has two codes. */
  int frame() {
    return Bits.get(bytes, 1, 2) % Mode.SUPER_FRAME;
  }

  /** All that decides the plan: the occupancy, and the MSC's and the SDC's mapping. */
  int layout() {
    return Bits.get(bytes, 3, 4) << 3 | Bits.get(bytes, 8, 3);
  }

  static int occupancy(int layout) {
    return layout >> 3;
  }

  /** The two hierarchical mappings use the points of 64-QAM. */
  static Constellation msc(int layout) {
    return (layout >> 1 & 3) == 3 ? Constellation.QAM16 : Constellation.QAM64;
  }

  static boolean hierarchical(int layout) {
    return (layout >> 1 & 3) % 3 != 0;
  }

  static Constellation sdc(int layout) {
    return (layout & 1) == 1 ? Constellation.QPSK : Constellation.QAM16;
  }

  boolean longInterleaving() {
    return Bits.get(bytes, 7) == 0;
  }

  /** The number by which the SDC refers to the service that this block describes. */
  int shortId() {
    return Bits.get(bytes, 44, 2);
  }

  int serviceId() {
    return Bits.get(bytes, 20, 24);
  }

  /** The service's flags, language and programme type, as {@link Service} reads them. */
  int serviceTraits() {
    return Bits.get(bytes, 46, 12);
  }
}
