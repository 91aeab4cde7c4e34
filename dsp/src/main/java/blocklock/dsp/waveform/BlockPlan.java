package blocklock.dsp.waveform;

import java.util.List;

/**
 * What the cells of one block hold. An index is a position in time for a single carrier and an FFT
 * bin for OFDM. A cell that is named nowhere is of no interest, whatever is sent in it. The arrays
 * are shared: do not write to them.
 *
 * @param data the indexes of the data symbols, in the order in which they are delivered
 * @param constellation that of the data symbols
 * @param reserved cells that are equalized and delivered apart from the data, such as signalling
 * @param known the pilots of each antenna port. With two or four ports, the data cells are sent in
 *     pairs with transmit diversity, as in 3GPP TS 36.211 section 6.3.4.3
 */
@SuppressWarnings("ArrayRecordComponent") // read at every block, where a list would box
public record BlockPlan(
    int[] data, Constellation constellation, int[] reserved, List<KnownCells> known) {

  public BlockPlan {
    known = List.copyOf(known);
  }

  /** A block sent from one antenna. */
  public static BlockPlan of(
      int[] data, Constellation constellation, int[] reserved, KnownCells known) {
    return new BlockPlan(data, constellation, reserved, List.of(known));
  }

  /** The pilots of the first port. */
  public KnownCells pilots() {
    return known.get(0);
  }

  /** Whether the receiver has no use for the block at all. */
  public boolean empty() {
    boolean empty = !carriesCells();
    for (int port = 0; port < known.size(); port++) {
      empty &= known.get(port).count() == 0;
    }
    return empty;
  }

  /** Whether the block has anything to deliver. */
  public boolean carriesCells() {
    return data.length + reserved.length > 0;
  }
}
