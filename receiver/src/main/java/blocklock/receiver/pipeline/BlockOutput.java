package blocklock.receiver.pipeline;

import blocklock.dsp.demodulate.Block;
import java.io.IOException;

/** Takes a receiver's blocks, in order and on one of its threads. It should not allocate. */
@FunctionalInterface
public interface BlockOutput {
  /** Takes a block, which is valid only during the call. An exception ends the reception. */
  void accept(Block block) throws IOException;

  /** Lock begins before the next block, or has ended after the last, at this source sample. */
  default void lockChanged(boolean locked, long sample) throws IOException {}

  /** A burst between these source samples was seen, and gave no block. */
  default void burstMissed(long fromSample, long toSample) throws IOException {}

  /** Says that no more blocks are waiting, so that whoever reads should see these now. */
  default void flush() throws IOException {}

  /** Whether blocks must carry {@link Block#variances}. */
  default boolean needsVariances() {
    return false;
  }

  /** Whether blocks must carry {@link Block#channel}. */
  default boolean needsChannel() {
    return false;
  }

  /**
   * Takes one whole frame or packet of a standard's stream, which is valid only during the call.
   */
  default void acceptPacket(byte[] bytes, int offset, int count) throws IOException {}
}
