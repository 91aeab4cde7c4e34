package blocklock.dsp.waveform;

import java.util.List;

/**
 * What is known of an OFDM packet before it comes. It opens with a short sequence that repeats,
 * then blocks of known cells, then blocks whose plan and number its decoder learns from the first
 * of them. All blocks lie on one grid, with a prefix, and are numbered from the first known one.
 *
 * @param period the samples in the sequence that repeats, which has nothing at DC
 * @param periods how often it is sent
 * @param training the blocks in which every carrier is known; at least two
 * @param plans all that the blocks after those may follow. The first of them follows the first plan
 * @param headerBlocks the most blocks after the training that a decoder needs to accept a packet
 */
public record PacketPlan(
    int period, int periods, FramePlan training, List<FramePlan> plans, int headerBlocks) {

  public PacketPlan {
    plans = List.copyOf(plans);
    Waveform grid = training.waveform();
    if (!grid.ofdm() || !grid.cyclicPrefix() || grid.guardLengths().size() != 1) {
      throw new IllegalArgumentException("a packet needs OFDM with one length of prefix");
    }
    if (periods < 8 || training.patternBlocks() < 2 || plans.isEmpty()) {
      throw new IllegalArgumentException("a packet needs 8 periods, 2 known blocks and a plan");
    }
  }

  /** The sizes, rate and carriers of all blocks. */
  public Waveform grid() {
    return training.waveform();
  }

  public int guard() {
    return grid().guardLengths().get(0);
  }

  /** The samples in a block, with its prefix. */
  public int blockLength() {
    return guard() + grid().blockSize();
  }

  /** The samples before the first block. */
  public int repetitionLength() {
    return period * periods;
  }
}
