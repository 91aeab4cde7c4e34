package blocklock.dsp.sync;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.linalg.HermitianEigen;
import blocklock.dsp.subspace.Repetition;
import blocklock.dsp.subspace.StackedCovariance;
import blocklock.dsp.subspace.Stacking;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Timing from rank deficiency (Su and Vaidyanathan, 2008): the offset at which the smallest
 * eigenvalues of the blocks' covariance have the least sum. The {@link Stacking} makes it rank-zp,
 * rank-cp, sgb or negi-cioffi. With a cyclic prefix the caller first removes any fraction of a
 * carrier from the carrier offset.
 *
 * <p>Lag products cost a period's complex products a sample, two periods' for rank-cp, and all
 * offsets share them. Each offset tried then costs about 5 n³ operations, where n is the period
 * plus Q, and a block more for rank-cp. The literal search tries every offset. The narrowed one
 * tries at most 11 + 2 log2(guard length / 4), which at the limit of 320 samples a period takes
 * seconds.
 */
public final class RankSynchronizer implements TimingEstimator {
  /** Offsets in the first pass of a narrowed search. */
  private static final int GRID_POINTS = 11;

  /** With fewer guard samples than this to go by, the coarse estimate is not trusted. */
  private static final int TRUSTED_GUARD_SAMPLES = 48;

  private final Stacking stacking;
  private final Repetition repetition;
  private final int fixedBlocks;
  private final @Nullable TimingEstimator coarse;
  private final StackedCovariance covariance;
  private final HermitianEigen eigen;
  private final int period;
  private final int nullity;
  private final float[] cost;
  private int best;

  private RankSynchronizer(
      Stacking stacking,
      int repetitionIndex,
      int blocks,
      int pilots,
      @Nullable TimingEstimator coarse) {
    this.stacking = stacking;
    this.coarse = coarse;
    fixedBlocks = blocks;
    repetition = new Repetition(stacking, repetitionIndex, blocks);
    period = stacking.period();
    covariance = new StackedCovariance(repetition, period, coarse != null);
    eigen = new HermitianEigen(repetition.maxRows());
    cost = new float[period];
    int index = repetition.index(repetition.fewestBlocks());
    nullity = stacking.nullity() + stacking.pilotNullity(index, pilots);
  }

  /**
   * The papers' algorithm: every offset is tried, and the repeated noise stays coloured.
   *
   * @param repetitionIndex Q, or 0 to have it chosen
   * @param blocks J, the last of those given; 0 for all of them
   */
  public static RankSynchronizer literal(Stacking stacking, int repetitionIndex, int blocks) {
    return new RankSynchronizer(stacking, repetitionIndex, blocks, 0, null);
  }

  /**
   * The receiver's: it whitens the noise, allows for constant pilots, and looks only near the
   * estimate of {@code coarse}.
   */
  static RankSynchronizer narrowed(
      Stacking stacking, Waveform waveform, ReceiverSettings settings, TimingEstimator coarse) {
    int pilots = Repetition.constantPilots(waveform).size();
    int index = settings.repetitionIndex();
    // A J that only just meets the papers' inequality needs one block more to tell offsets apart.
    int least =
        new Repetition(stacking, index == 0 ? 2 * stacking.blockSize() : index, 0).fewestBlocks();
    int blocks = settings.syncBlocks() == least - 1 ? least : settings.syncBlocks();
    return new RankSynchronizer(stacking, index, blocks, pilots, coarse);
  }

  @Override
  public int minimumSamples() {
    return (repetition.fewestBlocks() + 1) * period;
  }

  @Override
  public int estimate(Iq samples, int count) {
    if (count < minimumSamples()) {
      throw new IllegalArgumentException(
          "the estimate needs " + minimumSamples() + " samples, not " + count);
    }
    int available = count / period - 1;
    int blocks = fixedBlocks == 0 ? available : fixedBlocks;
    covariance.load(samples, (available - blocks) * period, blocks);
    Arrays.fill(cost, Float.NaN);
    best = 0;
    int guard = stacking.guardLength();
    if (coarse == null
        || count < coarse.minimumSamples()
        || available * guard < TRUSTED_GUARD_SAMPLES) {
      search(0, period - 1, 1);
    } else {
      // The coarse estimate follows the strongest path, which is up to a guard after the first.
      int strongest = coarse.estimate(samples, count);
      refine(strongest - guard - 1, strongest + guard / 2 + 1);
    }
    return best;
  }

  @Override
  public float[] cost() {
    return cost;
  }

  /** The cost rises on both sides of the right offsets, so a grid and halving steps find them. */
  private void refine(int first, int last) {
    int step = (last - first + GRID_POINTS - 2) / (GRID_POINTS - 1);
    search(first, last, step);
    while (step > 1) {
      step = (step + 1) / 2;
      search(best - step, best + step, step);
    }
  }

  private void search(int first, int last, int step) {
    for (int trial = first; trial <= last; trial += step) {
      int offset = Math.floorMod(trial, period);
      if (Float.isNaN(cost[offset])) {
        cost[offset] = costAt(offset);
        best = Float.isNaN(cost[best]) || cost[offset] < cost[best] ? offset : best;
      }
    }
  }

  private float costAt(int offset) {
    eigen.solveValues(covariance.at(offset));
    double sum = 0;
    for (int rank = 0; rank < nullity; rank++) {
      sum += eigen.value(rank);
    }
    return (float) sum;
  }
}
