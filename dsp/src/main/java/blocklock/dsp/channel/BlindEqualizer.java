package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Constellation;
import java.util.Arrays;

/**
 * Equalizes single-carrier blocks whose carrier is not yet known, and improves the response from
 * their fourth-order cumulants, as in Shalvi and Weinstein's super-exponential method. Neither
 * depends on phase: a carrier offset leaves a block what it was, with turned symbols and taps.
 */
public final class BlindEqualizer {
  private static final int REFINEMENTS = 6;

  private final Spectra spectra;
  private final int size;
  private final int blockSize;
  private final float[] gains;
  private final boolean real;
  private final Fft fft;
  private final TapFit fit;
  private final Iq response;
  private final Iq cells;
  private final Iq cross;
  private final float[] received;
  private final float[] power;
  private final float[] weights;
  private final float[] toCells;
  private final float[] ones;
  private final float[] unused;
  private final Sums sums = new Sums();
  private double noise;

  public BlindEqualizer(BlockLayout layout, Spectra spectra, int guard) {
    this.spectra = spectra;
    size = spectra.size();
    blockSize = layout.waveform().blockSize();
    gains = layout.gains();
    real = layout.waveform().constellation() == Constellation.BPSK;
    fft = Fft.of(size);
    fit = new TapFit(size);
    fit.setWindow(-guard / 2 - 1, guard + guard / 2 + 1);
    response = new Iq(size);
    cells = new Iq(size);
    cross = new Iq(size);
    received = new float[size];
    power = new float[size];
    weights = new float[size];
    toCells = new float[size];
    ones = new float[size];
    unused = new float[size];
    Arrays.fill(ones, 1f);
    for (int position = 0; position < size; position++) {
      toCells[position] =
          (float) (1 / Math.sqrt(size) / (position < blockSize ? gains[position] : 1));
    }
  }

  /** Starts on the spectra as they are now loaded, from {@code count} taps of any scale. */
  public void start(Iq taps, int count) {
    spectra.meanPower(received);
    cells.clear();
    taps.copyTo(0, cells, 0, Math.min(count, size));
    fft.forward(cells, response);
    fitLevels();
  }

  public Iq response() {
    return response;
  }

  /** The noise variance of a bin, with the response's own error in it. */
  public double noise() {
    return noise;
  }

  /** The equalized cells of a block, valid until the next call. */
  public Iq equalize(int block) {
    SPECTRA.multiplyConjugate(spectra.get(block), response, cells, 0, size);
    SPECTRA.scale(cells, weights, cells, 0, size);
    fft.inverse(cells, cells);
    SPECTRA.scale(cells, toCells, cells, 0, size);
    return cells;
  }

  public void refine() {
    for (int pass = 0; pass < REFINEMENTS; pass++) {
      float cellPower = cellPower();
      cross.clear();
      for (int block = 0; block < spectra.count(); block++) {
        takeCumulant(equalize(block), cellPower);
        fft.forward(cells, cells);
        SPECTRA.accumulate(spectra.get(block), cells, ones, cross, unused, 0, size);
      }
      fit.solve(cross, ones, 1, response);
      fitLevels();
    }
  }

  /** What is left of {@code z} once the Gaussian part of {@code z |z|^2} is taken out. */
  private void takeCumulant(Iq z, float cellPower) {
    float squareRe = 0;
    float squareIm = 0;
    for (int n = 0; real && n < blockSize; n++) {
      squareRe += (z.re[n] * z.re[n] - z.im[n] * z.im[n]) / blockSize;
      squareIm += 2 * z.re[n] * z.im[n] / blockSize;
    }
    for (int n = 0; n < blockSize; n++) {
      float re = z.re[n];
      float im = z.im[n];
      float factor = 2 * cellPower - re * re - im * im;
      z.re[n] = gains[n] * (re * factor + re * squareRe + im * squareIm);
      z.im[n] = gains[n] * (im * factor + re * squareIm - im * squareRe);
    }
    z.clear(blockSize, size - blockSize);
  }

  private float cellPower() {
    double total = 0;
    for (int block = 0; block < spectra.count(); block++) {
      total += equalize(block).meanPower(0, blockSize);
    }
    return (float) (total / spectra.count());
  }

  /** Finds the scale and the noise for which the received spectrum is most likely. */
  private void fitLevels() {
    double mean = response.meanPower(0, size) + Double.MIN_NORMAL;
    for (int bin = 0; bin < size; bin++) {
      power[bin] = (float) (response.power(bin) / mean);
    }
    double bestCost = Double.POSITIVE_INFINITY;
    double bestRatio = 1;
    double bestScale = 1;
    // A flat channel cannot tell noise from signal. The last term then prefers a middling ratio.
    for (double ratio = 0.5; ratio > 1e-4; ratio /= 2) {
      double scale = 0;
      double logs = 0;
      for (int bin = 0; bin < size; bin++) {
        scale += received[bin] / (power[bin] + ratio) / size;
        logs += Math.log(power[bin] + ratio);
      }
      double cost =
          spectra.count() * (size * Math.log(scale) + logs) + Math.abs(Math.log(ratio / 0.02));
      if (cost < bestCost) {
        bestCost = cost;
        bestRatio = ratio;
        bestScale = scale;
      }
    }
    noise = bestScale * bestRatio;
    double signal = bestScale * size / blockSize;
    SPECTRA.blend(response, (float) Math.sqrt(signal / mean), response, 0, 0, 0, size);
    SPECTRA.invert(power, (float) bestRatio, weights, 0, size, sums);
    for (int bin = 0; bin < size; bin++) {
      weights[bin] *= (float) (size / (sums.energy * signal));
    }
  }
}
