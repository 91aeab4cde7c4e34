package blocklock.dsp.equalize;

import blocklock.dsp.kernel.Iq;

/** The last stage of the chain: it undoes the channel, and gives each cell a noise variance. */
public interface BlockEqualizer {
  /** Equalizes a block, which the other methods then speak of. */
  void equalize(Observation observation);

  /** Writes the data symbols. */
  void symbols(Iq out);

  /** Writes the noise variance of each of them. */
  void variances(float[] out);

  /** Writes the reserved cells and their variances, and returns how many it has equalized. */
  default int reserved(Iq out, float[] variances) {
    return 0;
  }

  /** The mean squared distance from a symbol to the nearest point; NaN if that means nothing. */
  double error();
}
