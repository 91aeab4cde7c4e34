package blocklock.dsp.channel;

import blocklock.dsp.kernel.Iq;

/**
 * Identifies a channel from synchronized blocks, up to a complex scalar. Estimators allocate their
 * work space when built, and belong to one thread.
 */
public interface BlindEstimator {
  /** The fewest blocks that {@link #estimate} accepts. */
  int minimumBlocks();

  /**
   * Estimates the impulse response.
   *
   * @param samples at the waveform's own rate; with a cyclic prefix, any carrier offset left is a
   *     whole number of carriers
   * @param start where the first block starts, guard included
   * @param taps receives guard length + 1 taps, the first for a path that arrives at {@code start}
   */
  void estimate(Iq samples, int start, int blocks, Iq taps);
}
