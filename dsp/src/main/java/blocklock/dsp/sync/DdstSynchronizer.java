package blocklock.dsp.sync;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;

/**
 * Timing from data-dependent superimposed training: the square of cost (11) of Moosvi and others
 * (2007), averaged over blocks. Only a window on a whole block cancels the data from the cyclic
 * mean, and leaves it level after the channel's taps. DC does no harm, but the caller removes any
 * carrier offset.
 *
 * <p>The window slides a sample at a time over every offset, at a cost of a few products for each
 * sample of the training's period.
 */
public final class DdstSynchronizer implements TimingEstimator {
  private final BlockSchedule schedule;
  private final Iq training;
  private final int period;
  private final int taps;
  private final int window;

  /** The window's correlation with the training that starts at each sample, modulo the period. */
  private final double[] re;

  private final double[] im;
  private final double[] folded;
  private final float[] cost;

  public DdstSynchronizer(Waveform waveform) {
    var settings = waveform.superimposedTraining();
    if (settings == null || settings.period() < settings.taps() + 2) {
      throw new IllegalArgumentException(
          "ddst timing needs superimposed training whose period is at least its taps plus 2");
    }
    schedule = new BlockSchedule(waveform);
    training = new BlockLayout(waveform).training();
    period = settings.period();
    taps = settings.taps();
    window = waveform.blockSize() + (waveform.cyclicPrefix() ? 0 : schedule.shortestGuard());
    re = new double[period];
    im = new double[period];
    folded = new double[schedule.cycleLength()];
    cost = new float[schedule.cycleLength()];
  }

  @Override
  public int minimumSamples() {
    return cost.length + window - 1;
  }

  @Override
  public int estimate(Iq samples, int count) {
    if (count < minimumSamples()) {
      throw new IllegalArgumentException(
          "the estimate needs " + minimumSamples() + " samples, not " + count);
    }
    int cycles = (count - window + 1) / cost.length;
    Arrays.fill(re, 0);
    Arrays.fill(im, 0);
    Arrays.fill(folded, 0);
    for (int i = 0; i < window - 1; i++) {
      correlate(samples, i, 1);
    }
    for (int first = 0; first < cycles * cost.length; first++) {
      correlate(samples, first + window - 1, 1);
      folded[first % folded.length] += unevenness(first);
      correlate(samples, first, -1);
    }
    double scale = 1.0 / ((double) window * cycles * schedule.cycleBlocks());
    int best = 0;
    for (int start = 0; start < cost.length; start++) {
      double sum = 0;
      for (int block = 0; block < schedule.cycleBlocks(); block++) {
        sum += folded[(int) ((start + schedule.bodyStart(block)) % folded.length)];
      }
      cost[start] = (float) (scale * sum);
      best = cost[start] < cost[best] ? start : best;
    }
    return best;
  }

  @Override
  public float[] cost() {
    return cost;
  }

  /** Lets a sample enter or leave. C⁻¹ is a correlation, as the training's spectrum is flat. */
  private void correlate(Iq samples, int index, double sign) {
    double sampleRe = sign * samples.re[index];
    double sampleIm = sign * samples.im[index];
    for (int start = 0, k = index % period; start < period; start++) {
      re[start] += sampleRe * training.re[k] + sampleIm * training.im[k];
      im[start] += sampleIm * training.re[k] - sampleRe * training.im[k];
      k = k == 0 ? period - 1 : k - 1;
    }
  }

  /** The energy, about their mean, of the correlations at delays that the channel lacks. */
  private double unevenness(int first) {
    double sumRe = 0;
    double sumIm = 0;
    double energy = 0;
    for (int delay = taps, at = (first + taps) % period; delay < period; delay++) {
      sumRe += re[at];
      sumIm += im[at];
      energy += re[at] * re[at] + im[at] * im[at];
      at = at + 1 == period ? 0 : at + 1;
    }
    return energy - (sumRe * sumRe + sumIm * sumIm) / (period - taps);
  }
}
