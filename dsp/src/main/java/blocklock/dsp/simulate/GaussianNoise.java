package blocklock.dsp.simulate;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.SplitMix;

/**
 * Circular white Gaussian noise by Box and Muller's method, from tables. The largest radii, which
 * decide error rates, are computed exactly.
 */
public final class GaussianNoise {
  private static final int RADIUS_BITS = 12;
  private static final int EXACT_RADII = 16;
  private static final float[] RADII = new float[1 << RADIUS_BITS];

  static {
    for (int i = 0; i < RADII.length; i++) {
      RADII[i] = radius((i + 0.5) / RADII.length);
    }
  }

  private final long seed;
  private long drawn;

  public GaussianNoise(long seed) {
    this.seed = SplitMix.word(seed, 0);
  }

  /** Adds noise of a mean squared magnitude of {@code power} to every sample. */
  public void add(Iq samples, double power) {
    float scale = (float) Math.sqrt(power);
    float[] re = samples.re;
    float[] im = samples.im;
    for (int i = 0; i < re.length; i++) {
      long word = SplitMix.word(seed, drawn + i);
      int bin = (int) (word >>> (64 - RADIUS_BITS));
      float radius =
          scale * (bin < EXACT_RADII ? radius(((word >>> 12) + 0.5) * 0x1p-52) : RADII[bin]);
      int angle = (int) word & (UnitCircle.SIZE - 1);
      re[i] += radius * UnitCircle.COS[angle];
      im[i] += radius * UnitCircle.SIN[angle];
    }
    drawn += re.length;
  }

  private static float radius(double chanceOfMore) {
    return (float) Math.sqrt(-Math.log(chanceOfMore));
  }
}
