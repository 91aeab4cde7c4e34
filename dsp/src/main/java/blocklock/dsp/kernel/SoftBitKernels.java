package blocklock.dsp.kernel;

/** Soft bits as small whole numbers, for a Viterbi decoder. This is the scalar twin. */
public class SoftBitKernels {
  /** The bytes that are written for each value, which is enough for 256-QAM. */
  public static final int STRIDE = 4;

  /**
   * One axis of a square constellation with a Gray map.
   *
   * @param bits on this axis
   * @param halfSpacing half the distance between its levels
   * @param gain a soft bit's size for a distance of 1 from its boundary and a variance of 1
   * @param limit the largest size
   */
  public record Axis(int bits, float halfSpacing, float gain, int limit) {
    /** With {@code steps} steps for each unit of the log-likelihood ratio. */
    public static Axis of(int bits, float halfSpacing, float steps, int limit) {
      return new Axis(bits, halfSpacing, 4 * halfSpacing * steps, limit);
    }
  }

  SoftBitKernels() {}

  /**
   * Writes the bits of {@code values[i]} from {@code out[at + STRIDE * i]} on, the sign first. Each
   * is its distance from its nearest boundary over the variance (Tosato and Bisaglia 2002), and
   * positive on the side of the higher, or the outer, levels. NaN gives 0.
   */
  public void demap(
      Axis axis, float[] values, float[] variances, int from, int to, byte[] out, int at) {
    for (int i = from; i < to; i++) {
      float weight = axis.gain / variances[i];
      float distance = values[i];
      for (int bit = 0; bit < axis.bits; bit++) {
        float level = Math.max(-axis.limit, Math.min(axis.limit, distance * weight));
        out[at + STRIDE * i + bit] = (byte) Math.rint(level);
        distance = Math.abs(distance) - axis.halfSpacing * (1 << (axis.bits - 1 - bit));
      }
      for (int bit = axis.bits; bit < STRIDE; bit++) {
        out[at + STRIDE * i + bit] = 0;
      }
    }
  }
}
