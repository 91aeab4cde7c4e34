package blocklock.dsp.channel;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.linalg.PowerIteration;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;
import org.ejml.data.ZMatrixRMaj;

/**
 * Wu and Lee's (2006) channel estimate from a known power profile: least squares for the products
 * of taps (3.11), then the dominant eigenvector of their matrix (3.12). It has unit energy.
 *
 * <p>Each circular diagonal of the covariance is a least-squares problem of its own. For a profile
 * of two levels, (5.18) or (5.21), the normal matrix is a constant plus a multiple of the identity
 * (5.25), so the solution needs only the covariance just after the peak and each diagonal's total.
 * The cost is (block size + taps / 2) × taps products a block, and nothing is inverted.
 *
 * <p>Zero padding is made circular by overlap and add. That doubles the noise on part of the block,
 * which biases the estimate by at most the noise power over the peak's excess power.
 */
public final class PeriodicModulationEstimator implements BlindEstimator {
  /** Later taps are given as zero: the matrix of products would outgrow 16 MB. */
  private static final int MAX_TAPS = 1024;

  private final BlockSchedule schedule;
  private final int size;
  private final int overlap;
  private final int tapCount;
  private final int peakPosition;
  private final double basePower;
  private final double excessPower;

  /** A block turned to start at the peak, then its start again, so that no index wraps. */
  private final double[] re;

  private final double[] im;

  /** The covariance from the peak on, which becomes the products of taps. */
  private final ZMatrixRMaj products;

  /** Each circular diagonal's sum over the whole covariance. */
  private final ZMatrixRMaj totals;

  /** Each circular diagonal's sum over {@link #products}, and how many entries that has. */
  private final ZMatrixRMaj partialSums;

  private final int[] unknowns;
  private final PowerIteration power;

  public PeriodicModulationEstimator(Waveform waveform) {
    var modulation = waveform.periodicModulation();
    size = waveform.blockSize();
    if (modulation == null || modulation.peakPower(size) <= modulation.basePower(size)) {
      throw new IllegalArgumentException(
          "the periodic-modulation estimator needs periodic modulation with a floor below 1");
    }
    schedule = new BlockSchedule(waveform);
    overlap = waveform.cyclicPrefix() ? 0 : schedule.shortestGuard();
    tapCount = Math.min(schedule.shortestGuard() + 1, Math.min(size, MAX_TAPS));
    peakPosition = modulation.peakPosition();
    basePower = modulation.basePower(size);
    excessPower = modulation.peakPower(size) - basePower;
    re = new double[size + tapCount];
    im = new double[size + tapCount];
    products = new ZMatrixRMaj(tapCount, tapCount);
    totals = new ZMatrixRMaj(size, 1);
    partialSums = new ZMatrixRMaj(size, 1);
    unknowns = new int[size];
    power = new PowerIteration(tapCount);
  }

  @Override
  public int minimumBlocks() {
    return 1;
  }

  @Override
  public void estimate(Iq samples, int start, int blocks, Iq taps) {
    products.zero();
    totals.zero();
    for (int block = 0; block < blocks; block++) {
      read(samples, start + (int) schedule.bodyStart(block));
      for (int lag = 0; lag < tapCount; lag++) {
        addDiagonal(lag);
      }
    }
    mirror();
    solveDiagonals();
    Taps.write(power.dominant(products), taps);
  }

  private void read(Iq samples, int body) {
    for (int i = 0, at = peakPosition; i < re.length; i++, at = at + 1 == size ? 0 : at + 1) {
      re[i] = 0;
      im[i] = 0;
      for (int from = at; from < size + overlap; from += size) {
        re[i] += samples.re[body + from];
        im[i] += samples.im[body + from];
      }
    }
  }

  private void addDiagonal(int lag) {
    double sumRe = 0;
    double sumIm = 0;
    for (int i = 0; i < size; i++) {
      double productRe = re[i + lag] * re[i] + im[i + lag] * im[i];
      double productIm = im[i + lag] * re[i] - re[i + lag] * im[i];
      sumRe += productRe;
      sumIm += productIm;
      if (i + lag < tapCount) {
        int at = products.getIndex(i + lag, i);
        products.data[at] += productRe;
        products.data[at + 1] += productIm;
      }
    }
    totals.data[2 * lag] += sumRe;
    totals.data[2 * lag + 1] += sumIm;
  }

  private void mirror() {
    for (int row = 1; row < tapCount; row++) {
      totals.set(size - row, 0, totals.getReal(row, 0), -totals.getImag(row, 0));
      for (int column = 0; column < row; column++) {
        products.set(column, row, products.getReal(row, column), -products.getImag(row, column));
      }
    }
  }

  /** Inverts (5.25) by Sherman and Morrison's formula, up to a scale that all diagonals share. */
  private void solveDiagonals() {
    partialSums.zero();
    Arrays.fill(unknowns, 0);
    for (int entry = 0; entry < tapCount * tapCount; entry++) {
      int diagonal = diagonalOf(entry);
      unknowns[diagonal]++;
      for (int part = 0; part < 2; part++) {
        double projected =
            basePower * totals.data[2 * diagonal + part]
                + excessPower * products.data[2 * entry + part];
        products.data[2 * entry + part] = projected;
        partialSums.data[2 * diagonal + part] += projected;
      }
    }
    double constant = basePower * (size * basePower + 2 * excessPower);
    for (int entry = 0; entry < tapCount * tapCount; entry++) {
      int diagonal = diagonalOf(entry);
      double share = constant / (excessPower * excessPower + unknowns[diagonal] * constant);
      products.data[2 * entry] -= share * partialSums.data[2 * diagonal];
      products.data[2 * entry + 1] -= share * partialSums.data[2 * diagonal + 1];
    }
  }

  private int diagonalOf(int entry) {
    return Math.floorMod(entry / tapCount - entry % tapCount, size);
  }
}
