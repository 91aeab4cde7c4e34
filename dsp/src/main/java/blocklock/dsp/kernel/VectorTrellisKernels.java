package blocklock.dsp.kernel;

import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** {@link TrellisKernels} on the Vector API. It may also fill lanes that do not count. */
final class VectorTrellisKernels extends TrellisKernels {
  private static final VectorSpecies<Short> SHORTS =
      ShortVector.SPECIES_PREFERRED.length() > LANES
          ? ShortVector.SPECIES_512
          : ShortVector.SPECIES_PREFERRED;
  private static final int COUNT = SHORTS.length();

  /** A factory, so that {@link Kernels} can be verified without the vector module. */
  static TrellisKernels create() {
    return new VectorTrellisKernels();
  }

  @Override
  public void branches(
      short[] soft, int from, int width, short[] weights, short[] branches, int lanes) {
    for (int lane = 0; lane < lanes; lane += COUNT) {
      for (int p = 0, row = lane; p < weights.length; p += width, row += LANES) {
        ShortVector sum = ShortVector.zero(SHORTS);
        for (int i = 0; i < width; i++) {
          sum =
              ShortVector.fromArray(SHORTS, soft, from + i * LANES + lane)
                  .mul(weights[p + i])
                  .add(sum);
        }
        sum.intoArray(branches, row);
      }
    }
  }

  @Override
  public void step(short[] from, short[] to, short[] branches, int[] branchOf, int lanes) {
    for (int lane = 0; lane < lanes; lane += COUNT) {
      for (int j = 0; j < STATES / 2; j++) {
        ShortVector branch = ShortVector.fromArray(SHORTS, branches, branchOf[j] + lane);
        ShortVector low = ShortVector.fromArray(SHORTS, from, j * LANES + lane);
        ShortVector high = ShortVector.fromArray(SHORTS, from, HALF + j * LANES + lane);
        low.add(branch).max(high.sub(branch)).intoArray(to, 2 * j * LANES + lane);
        low.sub(branch).max(high.add(branch)).intoArray(to, (2 * j + 1) * LANES + lane);
      }
    }
  }

  @Override
  public void retag(short[] metrics, short[] tags, short[] history, int at, int lanes) {
    for (int lane = 0; lane < lanes; lane += COUNT) {
      ShortVector base = ShortVector.fromArray(SHORTS, metrics, lane).and((short) ~TAG_MASK);
      for (int state = 0; state < STATES; state++) {
        int i = state * LANES + lane;
        ShortVector metric = ShortVector.fromArray(SHORTS, metrics, i);
        ShortVector tag = metric.and((short) TAG_MASK);
        ShortVector.fromArray(SHORTS, history, at + i)
            .lanewise(VectorOperators.LSHL, TAG_BITS)
            .or(tag)
            .intoArray(history, at + i);
        metric.sub(tag).sub(base).add(ShortVector.fromArray(SHORTS, tags, i)).intoArray(metrics, i);
      }
    }
  }
}
