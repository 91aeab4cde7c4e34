package blocklock.dsp.kernel;

/** Where a kernel leaves its totals. Each kernel says which it sets, and what they mean. */
public final class Sums {
  public float re;
  public float im;
  public float energy;
  public float error;
  public float plainError;
  public float weight;
  public float peak;

  /** Room to add up the lanes of four vectors. */
  final float[] lanes = new float[4 * 64];

  void clear() {
    re = 0;
    im = 0;
    energy = 0;
    error = 0;
    plainError = 0;
    weight = 0;
  }
}
