package blocklock.dsp.standard.lte;

import static blocklock.dsp.standard.lte.FrameFormat.CARRIERS;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockPlan;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.KnownCells;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** What fixes the reference signals and the broadcast channel of a cell (3GPP TS 36.211). */
record Cell(int id, FrameFormat format, int ports) {
  /** The broadcast channel fills the first blocks of a frame's second slot (6.6.4). */
  static final int BROADCAST_BLOCKS = 4;

  private static final int REFERENCE_SPACING = 6;
  private static final int REFERENCES = CARRIERS / REFERENCE_SPACING;

  /** A reference sequence is laid out for 110 resource blocks, of which the middle 6 are here. */
  private static final int FIRST_REFERENCE = 110 - 6;

  /** One frame, with the broadcast channel as its data. */
  FramePlan plan() {
    List<BlockPlan> pattern = new ArrayList<>();
    for (int slot = 0; slot < FrameFormat.SLOTS; slot++) {
      for (int block = 0; block < format.blocksPerSlot(); block++) {
        List<KnownCells> known = new ArrayList<>();
        for (int port = 0; port < ports; port++) {
          known.add(references(port, slot, block));
        }
        int[] data = slot == 1 && block < BROADCAST_BLOCKS ? broadcastBins(block) : new int[0];
        pattern.add(new BlockPlan(data, Constellation.QPSK, new int[0], known));
      }
    }
    return FramePlan.of(format.grid(), pattern);
  }

  /** The bits of the broadcast channel in one frame. */
  int broadcastBits() {
    return 2 * IntStream.range(0, BROADCAST_BLOCKS).map(block -> broadcastBins(block).length).sum();
  }

  /** The broadcast channel leaves room for the references of four ports, however many there are. */
  private int[] broadcastBins(int block) {
    boolean references = block <= 1 || block == format.lateReferenceBlock();
    return IntStream.range(0, CARRIERS)
        .filter(k -> !references || k % 3 != id % 3)
        .map(k -> FrameFormat.bin(k, CARRIERS))
        .toArray();
  }

  /** A port's reference signals in one block, if they are sure to be sent (6.10.1). */
  KnownCells references(int port, int slot, int block) {
    boolean present = port < 2 ? block == 0 || block == format.lateReferenceBlock() : block == 1;
    if (!present || !alwaysSent(slot, block)) {
      return KnownCells.NONE;
    }
    int stagger = port < 2 ? port + (block == 0 ? 0 : 1) : port + slot;
    int first = (3 * stagger + id) % REFERENCE_SPACING;
    int seed =
        1024 * (7 * (slot + 1) + block + 1) * (2 * id + 1)
            + 2 * id
            + (format.extendedPrefix() ? 0 : 1);
    byte[] bits = Sequences.gold(seed, 2 * (FIRST_REFERENCE + REFERENCES));
    int[] bins = new int[REFERENCES];
    Iq values = new Iq(REFERENCES);
    for (int m = 0; m < REFERENCES; m++) {
      int at = 2 * (FIRST_REFERENCE + m);
      bins[m] = FrameFormat.bin(first + REFERENCE_SPACING * m, CARRIERS);
      Constellation.QPSK.map(bits[at] << 1 | bits[at + 1], values, m);
    }
    return new KnownCells(bins, values);
  }

  /**
   * Which subframes are uplink or multicast is told in blocks that are not decoded here, so only
   * those that can be neither are used. A special subframe still begins with every port's
   * references.
   */
  private boolean alwaysSent(int slot, int block) {
    int inHalfFrame = slot / 2 % 5;
    boolean opening = slot % 2 == 0 && block <= 1;
    return inHalfFrame == 0 || (format.tdd() ? inHalfFrame == 1 && opening : inHalfFrame == 4);
  }
}
