package blocklock.dsp.simulate;

/** Cosines and sines at evenly spaced angles, small enough to stay in the fastest cache. */
final class UnitCircle {
  static final int BITS = 10;
  static final int SIZE = 1 << BITS;
  static final float[] COS = new float[SIZE];
  static final float[] SIN = new float[SIZE];

  static {
    for (int i = 0; i < SIZE; i++) {
      COS[i] = (float) Math.cos(2 * Math.PI * i / SIZE);
      SIN[i] = (float) Math.sin(2 * Math.PI * i / SIZE);
    }
  }

  private UnitCircle() {}
}
