package blocklock.dsp.kernel;

import java.util.Arrays;

/** A fixed run of complex samples. Planar, because vector loops then need no shuffles. */
public final class Iq {
  public final float[] re;
  public final float[] im;

  public Iq(int length) {
    re = new float[length];
    im = new float[length];
  }

  public int length() {
    return re.length;
  }

  public void set(int index, double real, double imaginary) {
    re[index] = (float) real;
    im[index] = (float) imaginary;
  }

  /** The squared magnitude of one sample. */
  public double power(int index) {
    return (double) re[index] * re[index] + (double) im[index] * im[index];
  }

  /** The mean squared magnitude of {@code count} samples. */
  public double meanPower(int from, int count) {
    double sum = 0;
    for (int i = from; i < from + count; i++) {
      sum += power(i);
    }
    return sum / count;
  }

  public void copyTo(int from, Iq target, int to, int count) {
    System.arraycopy(re, from, target.re, to, count);
    System.arraycopy(im, from, target.im, to, count);
  }

  public void clear() {
    clear(0, length());
  }

  public void clear(int from, int count) {
    Arrays.fill(re, from, from + count, 0f);
    Arrays.fill(im, from, from + count, 0f);
  }
}
