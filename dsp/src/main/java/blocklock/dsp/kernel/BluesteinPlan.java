package blocklock.dsp.kernel;

/** Bluestein's FFT, for sizes with a large prime factor: a convolution with a chirp. */
final class BluesteinPlan implements Fft.Plan {
  private final FftSteps steps;
  private final int size;
  private final Fft.Plan inner;
  private final Iq chirp;
  private final Iq response;
  private final Iq signal;
  private final Iq spectrum;

  BluesteinPlan(int size, FftSteps steps) {
    this.steps = steps;
    this.size = size;
    int padded = 2 * Integer.highestOneBit(2 * size - 1);
    inner = new MixedRadixPlan(padded, steps);
    chirp = new Iq(steps.wholeVectors(size));
    response = new Iq(padded);
    signal = new Iq(padded);
    spectrum = new Iq(padded);
    for (int n = 0; n < size; n++) {
      double angle = Math.PI * ((long) n * n % (2L * size)) / size;
      chirp.set(n, Math.cos(angle), -Math.sin(angle));
      signal.set(n, Math.cos(angle) / padded, Math.sin(angle) / padded);
      signal.copyTo(n, signal, (padded - n) % padded, 1);
    }
    inner.run(signal.re, signal.im, response.re, response.im);
  }

  @Override
  public void run(float[] inRe, float[] inIm, float[] outRe, float[] outIm) {
    System.arraycopy(inRe, 0, signal.re, 0, size);
    System.arraycopy(inIm, 0, signal.im, 0, size);
    signal.clear(size, signal.length() - size);
    steps.multiply(signal.re, signal.im, 0, chirp, signal);
    inner.run(signal.re, signal.im, spectrum.re, spectrum.im);
    steps.multiply(spectrum.re, spectrum.im, 0, response, spectrum);
    inner.run(spectrum.im, spectrum.re, signal.im, signal.re);
    steps.multiply(signal.re, signal.im, 0, chirp, signal);
    System.arraycopy(signal.re, 0, outRe, 0, size);
    System.arraycopy(signal.im, 0, outIm, 0, size);
  }
}
