package blocklock.receiver.pipeline;

import blocklock.dsp.kernel.Iq;
import java.io.IOException;

/** Sees the source's samples before anything is done to them, on one of a receiver's threads. */
@FunctionalInterface
public interface SampleTap {
  /**
   * Takes samples, which are valid only during the call. An exception ends the reception.
   *
   * @param lostBefore the samples missing before these: 0, a count, or {@link
   *     blocklock.hw.SampleSource#UNKNOWN_LOSS}
   */
  void accept(Iq samples, int count, long lostBefore) throws IOException;

  /** The radio was at another frequency when the next samples were read. */
  default void retuned(double frequencyHz) {}
}
