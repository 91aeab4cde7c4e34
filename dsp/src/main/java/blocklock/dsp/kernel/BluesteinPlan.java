package blocklock.dsp.kernel;

/** Bluestein's FFT, for sizes with a large prime factor: a convolution with a chirp. */
final class BluesteinPlan implements Fft.Plan {
  private final int size;
  private final int padded;
  private final Fft.Plan inner;
  private final Iq chirp;
  private final Iq response;
  private final Iq work;

  BluesteinPlan(int size) {
    this.size = size;
    padded = 2 * Integer.highestOneBit(2 * size - 1);
    inner = new StockhamPlan(padded);
    chirp = new Iq(size);
    response = new Iq(padded);
    work = new Iq(padded);
    for (int n = 0; n < size; n++) {
      double angle = Math.PI * ((long) n * n % (2L * size)) / size;
      chirp.set(n, Math.cos(angle), -Math.sin(angle));
      response.set(n, Math.cos(angle) / padded, Math.sin(angle) / padded);
      response.copyTo(n, response, (padded - n) % padded, 1);
    }
    inner.run(response.re, response.im, response.re, response.im);
  }

  @Override
  public void run(float[] inRe, float[] inIm, float[] outRe, float[] outIm) {
    multiply(inRe, inIm, chirp, work.re, work.im);
    work.clear(size, padded - size);
    inner.run(work.re, work.im, work.re, work.im);
    multiply(work.re, work.im, response, work.re, work.im);
    inner.run(work.im, work.re, work.im, work.re);
    multiply(work.re, work.im, chirp, outRe, outIm);
  }

  private static void multiply(float[] re, float[] im, Iq by, float[] outRe, float[] outIm) {
    for (int i = 0; i < by.length(); i++) {
      float real = re[i] * by.re[i] - im[i] * by.im[i];
      outIm[i] = re[i] * by.im[i] + im[i] * by.re[i];
      outRe[i] = real;
    }
  }
}
