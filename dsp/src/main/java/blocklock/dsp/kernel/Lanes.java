package blocklock.dsp.kernel;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** What the vector kernels share. */
final class Lanes {
  static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
  static final int COUNT = SPECIES.length();

  private Lanes() {}

  /**
   * Where whole vectors end in a range. A kernel that carries a vector through its loop returns
   * first if there is none: once C2 has seen that loop skipped, it boxes the vector in every round.
   */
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
}
