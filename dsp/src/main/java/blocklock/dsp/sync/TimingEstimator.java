package blocklock.dsp.sync;

import blocklock.dsp.kernel.Iq;

/**
 * Finds block boundaries in samples at the waveform's own rate, from which DC has been removed.
 * Estimators allocate their work space when built, and belong to one thread.
 */
public interface TimingEstimator {
  /** The fewest samples that {@link #estimate} accepts. */
  int minimumSamples();

  /** Returns where a cycle of the block schedule starts, from 0 to the cycle's length. */
  int estimate(Iq samples, int count);

  /** How much later than that whole sample the last estimate lay, if the method can tell. */
  default double fraction() {
    return 0;
  }

  /** The last estimate's cost at each start, lowest best; NaN at starts that it ruled out early. */
  float[] cost();
}
