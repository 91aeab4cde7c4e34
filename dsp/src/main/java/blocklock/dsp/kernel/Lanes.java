package blocklock.dsp.kernel;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * What the vector kernels share. A vector that a loop carries is always an argument, never the
 * receiver: C2 does not know its exact class, and may leave the call virtual and the vector boxed.
 * No kernel uses {@code fma}, which Java emulates in BigDecimal on a processor that lacks it.
 */
final class Lanes {
  static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
  static final int COUNT = SPECIES.length();

  private Lanes() {}

  /** Where whole vectors end in a range. */
  static int bound(int from, int to) {
    return from + ((to - from) & -COUNT);
  }

  /**
   * Adds up the vector stored at the start of {@code lanes}. The order is fixed, whereas {@code
   * reduceLanes} rounds differently once compiled, and a replay would not repeat exactly.
   */
  static float total(float[] lanes) {
    float even = 0;
    float odd = 0;
    for (int i = 0; i < COUNT; i += 4) {
      even += lanes[i] + lanes[i + 2];
      odd += lanes[i + 1] + lanes[i + 3];
    }
    return even + odd;
  }

  /** The largest of the magnitudes stored there, or NaN: as integers they keep their order. */
  static float largest(float[] lanes) {
    int bits = 0;
    for (int i = 0; i < COUNT; i++) {
      bits = Math.max(bits, Float.floatToRawIntBits(lanes[i]) & Integer.MAX_VALUE);
    }
    return Float.intBitsToFloat(bits);
  }
}
