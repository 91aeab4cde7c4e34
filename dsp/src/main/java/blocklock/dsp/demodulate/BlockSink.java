package blocklock.dsp.demodulate;

/** Takes what a {@link Demodulator} finds, in the order of the stream, on its thread. */
public interface BlockSink {
  /** Takes a block, which is valid only during the call. */
  void accept(Block block);

  /** Lock begins before the next block, or has ended after the last, at this source sample. */
  default void lockChanged(boolean locked, long sample) {}

  /**
   * A burst between these source samples was seen, and gave no block. It may come late, but before
   * any later lock.
   */
  default void burstMissed(long fromSample, long toSample) {}

  /** Whether blocks must carry {@link Block#channel}, which takes time to copy. Asked once. */
  default boolean needsChannel() {
    return false;
  }
}
