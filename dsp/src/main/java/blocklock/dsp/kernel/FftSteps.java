package blocklock.dsp.kernel;

/** The inner loops of the FFT. Every count and leg is a multiple of {@link #lanes()}. */
interface FftSteps {
  static FftSteps fastest() {
    return VectorSupport.AVAILABLE ? new VectorFftSteps() : new ScalarFftSteps();
  }

  /** How many samples are worked on at once. */
  int lanes();

  /** Rounds a count of samples up to a multiple of the lanes. */
  default int wholeVectors(int count) {
    return (count + lanes() - 1) / lanes() * lanes();
  }

  /** Complex samples in rows of {@code width}, one row after another. */
  record Matrix(Iq cells, int rows, int width) {}

  /**
   * Forms one weighted sum of the matrix's rows for each target. Sum s is written from index {@code
   * offset + targets[s]}, and gives row j the weight at index {@code j * targets.length + s}.
   */
  void sumRows(
      float[] weightRe,
      float[] weightIm,
      Matrix matrix,
      float[] re,
      float[] im,
      int[] targets,
      int offset);

  /**
   * Sets the start of {@code out} to the samples from {@code from} times all of {@code factors}.
   */
  void multiply(float[] re, float[] im, int from, Iq factors, Iq out);

  /** Joins each two neighbouring transforms of length {@code leg} into one, in place. */
  void radix2(float[] re, float[] im, int count, int leg, Iq twiddles);

  /** Joins each four neighbouring transforms of length {@code leg} into one, in place. */
  void radix4(float[] re, float[] im, int count, int leg, Iq twiddles);
}
