package blocklock.dsp.demodulate;

import static blocklock.dsp.kernel.Kernels.DECISIONS;
import static blocklock.dsp.kernel.Kernels.SAMPLES;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Cells;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Constellation;
import java.util.Arrays;

/**
 * The products {@code z(l) conj(z(l - 1))} of differential OFDM. All carriers share one scale, so a
 * faded one gives small products, which is the weight that a soft decoder should give it.
 */
final class DifferentialDetector {
  private static final int POWER_MEMORY = 16;

  /** The blocks for which a clock error is measured on inner carriers only, where it is small. */
  private static final int PULL_IN_BLOCKS = 12;

  private static final double PULL_IN_CLOCK = 2e-4;

  private final int[] data;
  private final int size;
  private final Cells cells;
  private final Iq previous;
  private final Iq products;
  private final float[] power;
  private final float[] inverse;
  private final float[] mask;
  private final float[] radians;
  private final float[] innerRadians;
  private final Sums sums = new Sums();
  private final Phasor phasor = new Phasor();
  private int seen;
  private double meanPower;
  private double error;
  private double delay;
  private double delayVariance;

  DifferentialDetector(BlockLayout layout, double period) {
    data = layout.data(0);
    size = layout.waveform().blockSize();
    Constellation grid = layout.waveform().constellation();
    cells = new Cells(size, grid.levels(), grid.halfSpacing(), grid == Constellation.BPSK);
    previous = new Iq(size);
    products = new Iq(size);
    power = cells.weights;
    inverse = new float[size];
    mask = new float[size];
    radians = new float[size];
    innerRadians = new float[size];
    for (int bin : data) {
      mask[bin] = 1;
      radians[bin] = (float) (2 * Math.PI * BlockLayout.carrier(bin, size) / size);
      innerRadians[bin] = Math.abs(radians[bin]) * PULL_IN_CLOCK * period < 0.6 ? radians[bin] : 0;
    }
  }

  void reset() {
    seen = 0;
  }

  /** Takes the reference for the next block. */
  void remember(Iq spectrum) {
    spectrum.copyTo(0, previous, 0, size);
  }

  /** Allows for the next window starting {@code shift} samples later than it would have. */
  void shift(int shift) {
    for (int bin : data) {
      phasor.set((double) bin * shift / size).turn(previous, bin, previous, bin);
    }
  }

  /** Detects a block. Only a {@code trusted} one changes the scale. */
  void detect(Iq spectrum, boolean trusted) {
    if (trusted || seen == 0) {
      int memory = Math.min(++seen, POWER_MEMORY);
      Arrays.fill(inverse, 0f);
      SAMPLES.addEnergy(spectrum, 0, inverse, 0, size);
      for (int bin = 0; bin < size; bin++) {
        power[bin] += (inverse[bin] - power[bin]) / memory;
      }
      seen = Math.min(seen, POWER_MEMORY);
    }
    SPECTRA.invert(power, 1e-9f, inverse, 0, size, sums);
    SPECTRA.multiplyConjugate(spectrum, previous, products, 0, size);
    SPECTRA.scale(products, inverse, cells.values, 0, size);
    DECISIONS.slice(cells, mask, 0, size, sums);
    error = sums.error / (sums.weight + Float.MIN_NORMAL);
    meanPower = sums.weight / data.length + Float.MIN_NORMAL;
    measureDelay(seen < PULL_IN_BLOCKS ? innerRadians : radians);
  }

  /** How much later than the one before, beyond a period, the last block came, in block samples. */
  double delay() {
    return delay;
  }

  double delayVariance() {
    return delayVariance;
  }

  void deliver(Block out, boolean withVariances) {
    float scale = (float) (1 / meanPower);
    for (int i = 0; i < data.length; i++) {
      out.symbols.re[i] = products.re[data[i]] * scale;
      out.symbols.im[i] = products.im[data[i]] * scale;
    }
    out.error = error;
    if (withVariances) {
      Arrays.fill(out.variances, (float) error);
    }
  }

  private void measureDelay(float[] lever) {
    SPECTRA.weightedProduct(products, cells.decided, lever, 0, size, sums);
    double turn = sums.im;
    SPECTRA.scale(cells.decided, lever, cells.decided, 0, size);
    SPECTRA.weightedProduct(cells.decided, cells.decided, power, 0, size, sums);
    double information = sums.re + Float.MIN_NORMAL;
    delay = -turn / information;
    delayVariance = error * meanPower / (2 * information);
  }
}
