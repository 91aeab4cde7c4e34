package blocklock.dsp.sync;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;

/** A timing estimator whose cost is a closed form in the sums of a {@link GuardFold}. */
abstract class FoldEstimator implements TimingEstimator {
  final GuardFold fold;
  private final float[] cost;

  FoldEstimator(Waveform waveform) {
    fold = new GuardFold(waveform);
    cost = new float[fold.cycleLength()];
  }

  @Override
  public int minimumSamples() {
    return fold.minimumSamples();
  }

  @Override
  public int estimate(Iq samples, int count) {
    fold.fold(samples, count);
    return search();
  }

  @Override
  public float[] cost() {
    return cost;
  }

  abstract double costAt(int start);

  final int search() {
    Arrays.fill(cost, Float.NaN);
    int best = fold.start(0);
    for (int index = 0; index < fold.startCount(); index++) {
      int start = fold.start(index);
      cost[start] = (float) costAt(start);
      best = cost[start] < cost[best] ? start : best;
    }
    return best;
  }
}
