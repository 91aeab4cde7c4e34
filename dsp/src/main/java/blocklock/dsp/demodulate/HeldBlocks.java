package blocklock.dsp.demodulate;

import blocklock.dsp.waveform.FramePlan;
import java.util.Arrays;

/** Blocks on their way out. A suspect one waits here until the lock is trusted again, or lost. */
final class HeldBlocks {
  private final Block[] ring;
  private final double[] ends;
  private final BlockSink sink;
  private int first;
  private int count;
  private double lastEnd = Double.NEGATIVE_INFINITY;

  HeldBlocks(int capacity, FramePlan plan, BlockSink sink) {
    this.sink = sink;
    ring = new Block[capacity];
    boolean withChannel = sink.needsChannel();
    Arrays.setAll(ring, unused -> Block.of(plan, withChannel));
    ends = new double[capacity];
  }

  /** Where the last block handed out ended, in samples of history. */
  double lastEnd() {
    return lastEnd;
  }

  /** The block to fill next. If all are waiting, the oldest gets the benefit of the doubt. */
  Block next() {
    if (count == ring.length) {
      releaseOne();
    }
    return ring[(first + count) % ring.length];
  }

  /** Keeps the block just filled. */
  void hold(double end) {
    ends[(first + count++) % ring.length] = end;
  }

  void release() {
    while (count > 0) {
      releaseOne();
    }
    // Going back to one block keeps it in the cache.
    first = 0;
  }

  /** Hands out the blocks that end by this sample, and drops the rest. */
  void releaseUpTo(double end) {
    while (count > 0 && ends[first] <= end) {
      releaseOne();
    }
    count = 0;
  }

  private void releaseOne() {
    lastEnd = ends[first];
    sink.accept(ring[first]);
    first = (first + 1) % ring.length;
    count--;
  }
}
