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
}
