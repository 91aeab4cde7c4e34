package blocklock.dsp.kernel;

import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.LSHL;

import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorSpecies;

/** {@link TrellisKernels} on the Vector API. It also fills the lanes that do not count. */
final class VectorTrellisKernels extends TrellisKernels {
  private static final VectorSpecies<Short> SHORTS =
      ShortVector.SPECIES_PREFERRED.length() > LANES
          ? ShortVector.SPECIES_256
          : ShortVector.SPECIES_PREFERRED;
  private static final int COUNT = SHORTS.length();

  /** A factory, so that {@link Kernels} can be verified without the vector module. */
  static TrellisKernels create() {
    return new VectorTrellisKernels();
  }

  @Override
  public void addBranches(
      short[] pairs, short firstWeight, short secondWeight, short[] branches, int at, int lanes) {
    for (int i = 0; i < RUN * LANES; i += COUNT) {
      ShortVector pair = ShortVector.fromArray(SHORTS, pairs, i);
      ShortVector first = pair.lanewise(LSHL, Byte.SIZE).lanewise(ASHR, Byte.SIZE);
      ShortVector second = pair.lanewise(ASHR, Byte.SIZE);
      ShortVector.fromArray(SHORTS, branches, at + i)
          .add(first.mul(firstWeight))
          .add(second.mul(secondWeight))
          .intoArray(branches, at + i);
    }
  }

  @Override
  public void twoSteps(
      short[] from, short[] to, short[] branches, int at, int[] branchOf, int lanes) {
    for (int lane = 0; lane < LANES; lane += COUNT) {
      for (int j = 0; j < GROUPS; j++) {
        int in = j * LANES + lane;
        ShortVector branch = ShortVector.fromArray(SHORTS, branches, at + lane + branchOf[j]);
        ShortVector low = ShortVector.fromArray(SHORTS, from, in);
        ShortVector high = ShortVector.fromArray(SHORTS, from, in + 2 * QUARTER);
        ShortVector evenLow = low.add(branch).max(high.sub(branch));
        ShortVector oddLow = low.sub(branch).max(high.add(branch));
        branch = ShortVector.fromArray(SHORTS, branches, at + lane + branchOf[j + GROUPS]);
        low = ShortVector.fromArray(SHORTS, from, in + QUARTER);
        high = ShortVector.fromArray(SHORTS, from, in + 3 * QUARTER);
        ShortVector evenHigh = low.add(branch).max(high.sub(branch));
        ShortVector oddHigh = low.sub(branch).max(high.add(branch));
        int out = 4 * j * LANES + lane;
        branch = ShortVector.fromArray(SHORTS, branches, at + lane + LANES + branchOf[2 * j]);
        evenLow.add(branch).max(evenHigh.sub(branch)).intoArray(to, out);
        evenLow.sub(branch).max(evenHigh.add(branch)).intoArray(to, out + LANES);
        branch = ShortVector.fromArray(SHORTS, branches, at + lane + LANES + branchOf[2 * j + 1]);
        oddLow.add(branch).max(oddHigh.sub(branch)).intoArray(to, out + 2 * LANES);
        oddLow.sub(branch).max(oddHigh.add(branch)).intoArray(to, out + 3 * LANES);
      }
    }
  }

  @Override
  public void retag(short[] metrics, short[] history, int at, int lanes) {
    ShortVector mask = ShortVector.broadcast(SHORTS, (short) TAG_MASK);
    for (int lane = 0; lane < LANES; lane += COUNT) {
      ShortVector base = ShortVector.fromArray(SHORTS, metrics, lane).and((short) ~TAG_MASK);
      for (int group = 0; group < GROUPS; group++) {
        int i = 4 * group * LANES + lane;
        ShortVector change = ShortVector.broadcast(SHORTS, (short) group).sub(base);
        ShortVector metric = ShortVector.fromArray(SHORTS, metrics, i);
        ShortVector tags = metric.and(mask);
        metric.sub(tags).add(change).intoArray(metrics, i);
        metric = ShortVector.fromArray(SHORTS, metrics, i + LANES);
        ShortVector tag = metric.and(mask);
        metric.sub(tag).add(change).intoArray(metrics, i + LANES);
        tags = tag.lanewise(LSHL, TAG_BITS).or(tags);
        metric = ShortVector.fromArray(SHORTS, metrics, i + 2 * LANES);
        tag = metric.and(mask);
        metric.sub(tag).add(change).intoArray(metrics, i + 2 * LANES);
        tags = tag.lanewise(LSHL, 2 * TAG_BITS).or(tags);
        metric = ShortVector.fromArray(SHORTS, metrics, i + 3 * LANES);
        tag = metric.and(mask);
        metric.sub(tag).add(change).intoArray(metrics, i + 3 * LANES);
        tag.lanewise(LSHL, 3 * TAG_BITS).or(tags).intoArray(history, at + group * LANES + lane);
      }
    }
  }
}
