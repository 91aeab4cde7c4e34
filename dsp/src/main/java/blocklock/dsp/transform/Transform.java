package blocklock.dsp.transform;

import blocklock.dsp.kernel.Iq;

/** Turns the samples about a block into its spectrum, unscaled. It belongs to one thread. */
public interface Transform {
  /** The bins of a spectrum. */
  int size();

  /**
   * Transforms one block.
   *
   * @param body where in {@code samples} the block starts, after any prefix
   */
  void apply(Iq samples, int body, Iq spectrum);
}
