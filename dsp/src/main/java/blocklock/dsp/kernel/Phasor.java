package blocklock.dsp.kernel;

/** A point on the unit circle, good to 1e-9, at a fraction of the cost of a sine and a cosine. */
public final class Phasor {
  private static final int STEPS = 256;
  private static final double[] COSINES = new double[STEPS];
  private static final double[] SINES = new double[STEPS];

  static {
    for (int i = 0; i < STEPS; i++) {
      COSINES[i] = StrictMath.cos(2 * Math.PI * i / STEPS);
      SINES[i] = StrictMath.sin(2 * Math.PI * i / STEPS);
    }
  }

  public double re = 1;
  public double im;

  /** Moves to {@code exp(j 2 pi turns)}. */
  public Phasor set(double turns) {
    double steps = Math.rint(turns * STEPS);
    double rest = (turns * STEPS - steps) * (2 * Math.PI / STEPS);
    double cosine = 1 - rest * rest / 2;
    double sine = rest - rest * rest * rest * (1.0 / 6);
    int index = (int) ((long) steps & (STEPS - 1));
    re = COSINES[index] * cosine - SINES[index] * sine;
    im = SINES[index] * cosine + COSINES[index] * sine;
    return this;
  }

  /** Writes {@code in[index]}, turned by this phasor, to {@code out[to]}. */
  public void turn(Iq in, int index, Iq out, int to) {
    out.set(to, in.re[index] * re - in.im[index] * im, in.re[index] * im + in.im[index] * re);
  }

  /** The angle of a complex number, from -1/2 to 1/2. */
  public static double turns(double re, double im) {
    return Math.atan2(im, re) / (2 * Math.PI);
  }

  /** The same angle, from -1/2 to 1/2. */
  public static double wrap(double turns) {
    return turns - Math.rint(turns);
  }
}
