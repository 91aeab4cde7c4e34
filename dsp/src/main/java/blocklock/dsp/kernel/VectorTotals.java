package blocklock.dsp.kernel;

import static blocklock.dsp.kernel.Lanes.COUNT;
import static blocklock.dsp.kernel.Lanes.SPECIES;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShuffle;

/**
 * Adds up the lanes of four vectors at once. The order is fixed, whereas {@code reduceLanes} rounds
 * differently once compiled, and a replay would not repeat exactly.
 */
final class VectorTotals {
  private static final VectorShuffle<Float> NEXT_LANE = VectorShuffle.fromOp(SPECIES, i -> i ^ 1);
  private static final VectorShuffle<Float> NEXT_PAIR = VectorShuffle.fromOp(SPECIES, i -> i ^ 2);
  private static final VectorMask<Float> ODD_LANES =
      VectorMask.fromLong(SPECIES, 0xAAAA_AAAA_AAAA_AAAAL);
  private static final VectorMask<Float> ODD_PAIRS =
      VectorMask.fromLong(SPECIES, 0xCCCC_CCCC_CCCC_CCCCL);

  private VectorTotals() {}

  /**
   * Takes four vectors stored end to end, and leaves their totals in the first four places. None
   * affects another's total, so a caller with fewer need not clear the rest.
   */
  static void add(float[] lanes) {
    if (!VectorSupport.SHUFFLES) {
      for (int total = 0, at = 0; total < 4; total++, at += COUNT) {
        lanes[total] = (lanes[at] + lanes[at + 1]) + (lanes[at + 2] + lanes[at + 3]);
      }
      return;
    }
    FloatVector a = FloatVector.fromArray(SPECIES, lanes, 0);
    FloatVector b = FloatVector.fromArray(SPECIES, lanes, COUNT);
    FloatVector c = FloatVector.fromArray(SPECIES, lanes, 2 * COUNT);
    FloatVector d = FloatVector.fromArray(SPECIES, lanes, 3 * COUNT);
    FloatVector ab = a.blend(b, ODD_LANES).add(b.blend(a, ODD_LANES).rearrange(NEXT_LANE));
    FloatVector cd = c.blend(d, ODD_LANES).add(d.blend(c, ODD_LANES).rearrange(NEXT_LANE));
    ab.blend(cd, ODD_PAIRS).add(cd.blend(ab, ODD_PAIRS).rearrange(NEXT_PAIR)).intoArray(lanes, 0);
    for (int i = 4; i < COUNT; i += 4) {
      lanes[0] += lanes[i];
      lanes[1] += lanes[i + 1];
      lanes[2] += lanes[i + 2];
      lanes[3] += lanes[i + 3];
    }
  }
}
