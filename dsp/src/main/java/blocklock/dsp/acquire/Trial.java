package blocklock.dsp.acquire;

import blocklock.dsp.frontend.History;

/** Tells an acquisition whether the chain really receives from an estimate. */
@FunctionalInterface
public interface Trial {
  /** The chain stays as the last call left it, so an acquisition ends on the estimate it wants. */
  Fit run(History history, FirstEstimate estimate);

  /**
   * How well an estimate did.
   *
   * @param error lower is better, among estimates on one excerpt
   * @param power the channel's power in each bin as the trial left it, valid until the next
   */
  @SuppressWarnings("ArrayRecordComponent") // a view, never compared
  record Fit(boolean passed, double error, float[] power) {
    public static final Fit FAILED = new Fit(false, Double.POSITIVE_INFINITY, new float[0]);
    public static final Fit UNMEASURED = new Fit(true, 0, new float[0]);
  }
}
