package blocklock.dsp.waveform;

/**
 * Where blocks lie in time, in block samples. The schedule repeats after a cycle: one frame, or one
 * pass through the list of guard lengths. Block 0 starts at 0, and a frame's null symbol follows
 * its last block. Block numbers may be negative.
 */
public final class BlockSchedule {
  private final int[] starts;
  private final int[] guards;
  private final int cycleLength;
  private final int shortestGuard;
  private final int shortestBlock;
  private final boolean cyclicPrefix;

  public BlockSchedule(Waveform waveform) {
    var lengths = waveform.guardLengths();
    var frame = waveform.frame();
    int blocks = frame == null ? lengths.size() : frame.blocks();
    starts = new int[blocks];
    guards = new int[blocks];
    int position = 0;
    for (int block = 0; block < blocks; block++) {
      starts[block] = position;
      guards[block] = lengths.get(block % lengths.size());
      position += waveform.blockLength(block);
    }
    cycleLength = position + (frame == null ? 0 : frame.nullLength());
    shortestGuard = lengths.stream().mapToInt(Integer::intValue).min().orElseThrow();
    shortestBlock = waveform.blockLength(lengths.indexOf(shortestGuard));
    cyclicPrefix = waveform.cyclicPrefix();
  }

  public int cycleBlocks() {
    return starts.length;
  }

  public int cycleLength() {
    return cycleLength;
  }

  /** The mean distance between blocks. */
  public double period() {
    return (double) cycleLength / starts.length;
  }

  public int shortestGuard() {
    return shortestGuard;
  }

  /** The least distance between blocks. */
  public int shortestBlock() {
    return shortestBlock;
  }

  public int guardLength(long block) {
    return guards.length == 1 ? guards[0] : guards[Math.floorMod(block, guards.length)];
  }

  /** The block's first sample, which with a cyclic prefix is the prefix's first. */
  public long start(long block) {
    if (starts.length == 1) {
      return block * cycleLength;
    }
    return Math.floorDiv(block, starts.length) * cycleLength
        + starts[Math.floorMod(block, starts.length)];
  }

  /** The first sample of the block proper, after any prefix. */
  public long bodyStart(long block) {
    return start(block) + (cyclicPrefix ? guardLength(block) : 0);
  }
}
