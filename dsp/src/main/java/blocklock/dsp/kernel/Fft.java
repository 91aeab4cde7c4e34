package blocklock.dsp.kernel;

/**
 * The discrete Fourier transform of one block, of any size, in natural order and unscaled.
 *
 * <p>Both directions work on the first {@link #size()} samples and leave {@code in} untouched,
 * unless it is also {@code out}. An instance owns its scratch space, so it belongs to one thread.
 */
public final class Fft {
  public static final int MAX_SIZE = 1 << 20;

  /** A forward transform, whose input and output may be the same arrays. */
  interface Plan {
    void run(float[] inRe, float[] inIm, float[] outRe, float[] outIm);
  }

  private final int size;
  private final Plan plan;

  Fft(int size, FftSteps steps) {
    if (size < 1 || size > MAX_SIZE) {
      throw new IllegalArgumentException(
          "an FFT's size must be from 1 to " + MAX_SIZE + ", not " + size);
    }
    this.size = size;
    plan =
        MixedRadixPlan.suits(size)
            ? new MixedRadixPlan(size, steps)
            : new BluesteinPlan(size, steps);
  }

  public static Fft of(int size) {
    return new Fft(size, FftSteps.fastest());
  }

  public int size() {
    return size;
  }

  /** Sets out[k] to the sum of in[n] exp(-2πi nk / size). */
  public void forward(Iq in, Iq out) {
    plan.run(in.re, in.im, out.re, out.im);
  }

  /** Sets out[n] to the sum of in[k] exp(2πi nk / size). */
  public void inverse(Iq in, Iq out) {
    // Exchanging the real and imaginary parts on both sides conjugates the transform's matrix.
    plan.run(in.im, in.re, out.im, out.re);
  }
}
