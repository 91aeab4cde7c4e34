package blocklock.dsp.kernel;

/** The scalar twin of {@link VectorFftSteps}. */
final class ScalarFftSteps implements FftSteps {
  @Override
  public int lanes() {
    return 1;
  }

  @Override
  public void sumRows(
      float[] weightRe,
      float[] weightIm,
      Matrix matrix,
      float[] re,
      float[] im,
      int[] targets,
      int offset) {
    int width = matrix.width();
    for (int sum = 0; sum < targets.length; sum++) {
      for (int column = 0; column < width; column++) {
        float sumRe = 0;
        float sumIm = 0;
        for (int row = 0; row < matrix.rows(); row++) {
          int weight = row * targets.length + sum;
          sumRe += productRe(weightRe, weightIm, weight, matrix.cells(), row * width + column);
          sumIm += productIm(weightRe, weightIm, weight, matrix.cells(), row * width + column);
        }
        re[offset + targets[sum] + column] = sumRe;
        im[offset + targets[sum] + column] = sumIm;
      }
    }
  }

  @Override
  public void multiply(float[] re, float[] im, int from, Iq factors, Iq out) {
    for (int i = 0; i < factors.length(); i++) {
      float real = productRe(re, im, from + i, factors, i);
      out.im[i] = productIm(re, im, from + i, factors, i);
      out.re[i] = real;
    }
  }

  @Override
  public void radix2(float[] re, float[] im, int count, int leg, Iq twiddles) {
    for (int group = 0; group < count; group += 2 * leg) {
      for (int a = group; a < group + leg; a++) {
        int b = a + leg;
        float br = productRe(re, im, b, twiddles, b - group);
        float bi = productIm(re, im, b, twiddles, b - group);
        butterfly(re, a, b, re[a], br);
        butterfly(im, a, b, im[a], bi);
      }
    }
  }

  @Override
  public void radix4(float[] re, float[] im, int count, int leg, Iq twiddles) {
    for (int group = 0; group < count; group += 4 * leg) {
      for (int a = group; a < group + leg; a++) {
        int b = a + leg;
        int c = b + leg;
        int d = c + leg;
        float ar = re[a];
        float ai = im[a];
        float br = productRe(re, im, b, twiddles, b - group);
        float bi = productIm(re, im, b, twiddles, b - group);
        float cr = productRe(re, im, c, twiddles, c - group);
        float ci = productIm(re, im, c, twiddles, c - group);
        float dr = productRe(re, im, d, twiddles, d - group);
        float di = productIm(re, im, d, twiddles, d - group);
        butterfly(re, a, c, ar + cr, br + dr);
        butterfly(im, a, c, ai + ci, bi + di);
        butterfly(re, b, d, ar - cr, bi - di);
        butterfly(im, b, d, ai - ci, dr - br);
      }
    }
  }

  private static void butterfly(float[] part, int sumAt, int differenceAt, float even, float odd) {
    part[sumAt] = even + odd;
    part[differenceAt] = even - odd;
  }

  private static float productRe(float[] re, float[] im, int at, Iq factors, int factor) {
    return re[at] * factors.re[factor] - im[at] * factors.im[factor];
  }

  private static float productIm(float[] re, float[] im, int at, Iq factors, int factor) {
    return re[at] * factors.im[factor] + im[at] * factors.re[factor];
  }
}
