package blocklock.receiver.pipeline;

import blocklock.dsp.demodulate.Block;
import java.util.Arrays;

/**
 * Blocks on their way to the outputs together, and the change of lock that follows them, if any.
 */
final class Batch {
  final Block[] blocks;
  int count;

  boolean lockChanges;
  boolean locked;
  long lockSample;

  /** Whether nothing else is waiting, so that outputs should flush. */
  boolean idle;

  boolean last;

  /** Whether its blocks were received in {@link SteadyState}. */
  boolean steady;

  /** A source sample, and when it was due. */
  long sample;

  long dueNanos;
  long readyNanos;

  Batch(int capacity, int symbols) {
    blocks = new Block[capacity];
    Arrays.setAll(blocks, unused -> new Block(symbols));
  }

  void clear() {
    count = 0;
    lockChanges = false;
    idle = false;
    last = false;
  }
}
