package blocklock.dsp.sync;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;

/**
 * The products {@code r[m + N] conj(r[m])} and the energies, averaged at each place in the block
 * schedule's cycle: (62) of López-Salcedo and others (2013). With zero padding the lag is 0. A
 * "start" is where a cycle might begin; sums over the guards of a start cost one step a block.
 */
public final class GuardFold {
  private final BlockSchedule schedule;
  private final int cycle;
  private final int lag;
  private final int guardOffset;
  private final int nullLength;
  private final Iq products;
  private final float[] energy;
  private final float[] laggedEnergy;
  private final double[] runningRe;
  private final double[] runningIm;
  private final double[] runningEnergy;
  private final double[] runningLagged;
  private int guardSamples;
  private int firstStart;

  public GuardFold(Waveform waveform) {
    schedule = new BlockSchedule(waveform);
    cycle = schedule.cycleLength();
    lag = waveform.cyclicPrefix() ? waveform.blockSize() : 0;
    guardOffset = waveform.blockSize() - lag;
    var frame = waveform.frame();
    nullLength = frame == null ? 0 : frame.nullLength();
    products = new Iq(cycle);
    energy = new float[cycle];
    laggedEnergy = new float[cycle];
    runningRe = new double[cycle + 1];
    runningIm = new double[cycle + 1];
    runningEnergy = new double[cycle + 1];
    runningLagged = new double[cycle + 1];
    for (int block = 0; block < schedule.cycleBlocks(); block++) {
      guardSamples += schedule.guardLength(block);
    }
  }

  public int cycleLength() {
    return cycle;
  }

  /** The fewest samples that reach every place in the cycle. */
  public int minimumSamples() {
    return cycle + lag;
  }

  /** The samples of a cycle that are guard. */
  public int guardSamples() {
    return guardSamples;
  }

  /** Folds the first {@code count} samples, in place of what was folded before. */
  public void fold(Iq samples, int count) {
    products.clear();
    Arrays.fill(energy, 0f);
    Arrays.fill(laggedEnergy, 0f);
    int pairs = count - lag;
    for (int offset = 0; offset < pairs; offset += cycle) {
      int length = Math.min(cycle, pairs - offset);
      SAMPLES.addLagProducts(samples, offset, lag, products, 0, length);
      SAMPLES.addEnergy(samples, offset, energy, 0, length);
      SAMPLES.addEnergy(samples, offset + lag, laggedEnergy, 0, length);
    }
    int whole = pairs / cycle;
    int rest = pairs % cycle;
    for (int place = 0; place < cycle; place++) {
      float share = 1f / Math.max(1, place < rest ? whole + 1 : whole);
      products.re[place] *= share;
      products.im[place] *= share;
      runningRe[place + 1] = runningRe[place] + products.re[place];
      runningIm[place + 1] = runningIm[place] + products.im[place];
      runningEnergy[place + 1] = runningEnergy[place] + energy[place] * share;
      runningLagged[place + 1] = runningLagged[place] + laggedEnergy[place] * share;
    }
    firstStart = nullLength == 0 ? 0 : endOfNull() - startCount() / 2;
  }

  /** The mean product at each place in the cycle. */
  public Iq products() {
    return products;
  }

  /** How many starts are worth trying: all, or in a frame those near the end of the null. */
  public int startCount() {
    return nullLength == 0 ? cycle : 2 * schedule.shortestGuard() + nullLength / 4 + 1;
  }

  /** The {@code index}th start worth trying. */
  public int start(int index) {
    return Math.floorMod(firstStart + index, cycle);
  }

  public double correlationRe(int start) {
    return overGuards(runningRe, start);
  }

  public double correlationIm(int start) {
    return overGuards(runningIm, start);
  }

  /** The energy in the guards, averaged with that of the samples they repeat. */
  public double energy(int start) {
    return (overGuards(runningEnergy, start) + overGuards(runningLagged, start)) / 2;
  }

  public double meanProductRe() {
    return runningRe[cycle] / cycle;
  }

  public double meanProductIm() {
    return runningIm[cycle] / cycle;
  }

  public double meanEnergy() {
    return runningEnergy[cycle] / cycle;
  }

  private int endOfNull() {
    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int place = 0; place < cycle; place++) {
      double inside = over(runningEnergy, place, nullLength);
      if (inside < least) {
        least = inside;
        best = place;
      }
    }
    return best + nullLength;
  }

  private double overGuards(double[] running, int start) {
    double sum = 0;
    for (int block = 0; block < schedule.cycleBlocks(); block++) {
      int from = start + (int) schedule.start(block) + guardOffset;
      sum += over(running, from < cycle ? from : from - cycle, schedule.guardLength(block));
    }
    return sum;
  }

  private double over(double[] running, int from, int length) {
    int to = from + length;
    return to <= cycle
        ? running[to] - running[from]
        : running[cycle] - running[from] + running[to - cycle];
  }
}
