package blocklock.dsp.kernel;

/** Stockham's self-sorting FFT, with one pass for each prime factor of the size. */
final class StockhamPlan implements Fft.Plan {
  private static final int LARGEST_RADIX = 19;
  private final int size;
  private final Iq roots;
  private final Iq[] scratch;

  StockhamPlan(int size) {
    this.size = size;
    roots = new Iq(size);
    for (int i = 0; i < size; i++) {
      roots.set(i, Math.cos(2 * Math.PI * i / size), -Math.sin(2 * Math.PI * i / size));
    }
    scratch = new Iq[] {new Iq(size), new Iq(size)};
  }

  static boolean suits(int size) {
    int rest = size;
    for (int radix = 2; radix <= LARGEST_RADIX; radix++) {
      while (rest % radix == 0) {
        rest /= radix;
      }
    }
    return rest == 1;
  }

  @Override
  public void run(float[] inRe, float[] inIm, float[] outRe, float[] outIm) {
    System.arraycopy(inRe, 0, scratch[0].re, 0, size);
    System.arraycopy(inIm, 0, scratch[0].im, 0, size);
    int current = 0;
    int radix = 2;
    for (int done = 1; done < size; done *= radix, current ^= 1) {
      while (size / done % radix != 0) {
        radix++;
      }
      pass(radix, done, scratch[current], scratch[current ^ 1]);
    }
    System.arraycopy(scratch[current].re, 0, outRe, 0, size);
    System.arraycopy(scratch[current].im, 0, outIm, 0, size);
  }

  private void pass(int radix, int stride, Iq x, Iq y) {
    int leg = size / radix;
    y.clear();
    for (int from = 0; from < leg; from += stride) {
      for (int k = 0; k < radix; k++) {
        int to = from * radix + k * stride;
        for (int j = 0; j < radix; j++) {
          int at = from + j * leg;
          float wr = roots.re[at * k % size];
          float wi = roots.im[at * k % size];
          for (int q = 0; q < stride; q++) {
            y.re[to + q] += x.re[at + q] * wr - x.im[at + q] * wi;
            y.im[to + q] += x.re[at + q] * wi + x.im[at + q] * wr;
          }
        }
      }
    }
  }
}
