package blocklock.dsp.sync;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;

/**
 * The low-SNR maximum-likelihood timing for multipath, (86) of López-Salcedo and others (2013): the
 * start at which delayed copies of the prefix's rectangle explain most of the folded lag products.
 * It aims at the first path, where the plain correlators peak late.
 *
 * <p>No matrix is needed. The steps from each rectangle to the next and the mean of the first and
 * last are an orthogonal basis of the same span, so a start costs a few operations a tap.
 */
public final class MultipathUml extends FoldEstimator {
  /** The energy, in noise variances, that a further tap must explain. Noise alone does so 0.7%. */
  private static final double TAP_PENALTY = 5;

  private final int cycleBlocks;
  private final int fewestTaps;
  private final int mostTaps;

  /** The sum of the lag products over the guards of each start. */
  private final Iq correlation;

  private double penalty;
  private int taps;
  private int start;

  /**
   * Assumes this many taps, the paper's L'h; 0 chooses the count from the data. More taps than the
   * channel shows make the estimate early.
   */
  public MultipathUml(Waveform waveform, int taps) {
    super(waveform);
    BlockSchedule schedule = new BlockSchedule(waveform);
    int limit = schedule.shortestGuard() + 1;
    if (!waveform.cyclicPrefix() || limit < 2 || taps < 0 || taps > limit) {
      throw new IllegalArgumentException(
          "uml-multipath needs a cyclic prefix, and at most one tap more than its length");
    }
    cycleBlocks = schedule.cycleBlocks();
    fewestTaps = Math.max(1, taps);
    mostTaps = taps == 0 ? limit : taps;
    correlation = new Iq(fold.cycleLength());
  }

  @Override
  public int estimate(Iq samples, int count) {
    fold.fold(samples, count);
    for (int index = 0; index < fold.startCount() + mostTaps; index++) {
      int place = fold.start(index);
      correlation.set(place, fold.correlationRe(place), fold.correlationIm(place));
    }
    double cycles = 1 + (double) (count - fold.minimumSamples()) / fold.cycleLength();
    penalty = TAP_PENALTY * fold.meanEnergy() * fold.meanEnergy() / cycles;
    start = search();
    costAt(start);
    return start;
  }

  /** The tap count of the last estimate. */
  public int taps() {
    return taps;
  }

  /** The last estimate's carrier offset in carrier spacings, modulo one, at the strongest path. */
  public double offsetCarriers() {
    int strongest = start;
    for (int tap = 1; tap < taps; tap++) {
      int place = (start + tap) % correlation.length();
      strongest = correlation.power(place) > correlation.power(strongest) ? place : strongest;
    }
    return Phasor.turns(correlation.re[strongest], correlation.im[strongest]);
  }

  /** The least cost over the tap counts, the best of which is left in {@link #taps}. */
  @Override
  double costAt(int first) {
    float[] re = correlation.re;
    float[] im = correlation.im;
    double least = Double.POSITIVE_INFINITY;
    double steps = 0;
    for (int count = 1, last = first; count <= mostTaps; count++) {
      double meanNorm = 4 * (fold.guardSamples() - cycleBlocks * (count - 1) / 2.0);
      double explained = steps + power(re[first] + re[last], im[first] + im[last]) / meanNorm;
      double cost = (count - fewestTaps) * penalty - explained;
      if (count >= fewestTaps && cost < least) {
        least = cost;
        taps = count;
      }
      int next = last + 1 == re.length ? 0 : last + 1;
      steps += power(re[next] - re[last], im[next] - im[last]) / (2 * cycleBlocks);
      last = next;
    }
    return least;
  }

  private static double power(double re, double im) {
    return re * re + im * im;
  }
}
