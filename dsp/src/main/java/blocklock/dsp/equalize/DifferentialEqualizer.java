package blocklock.dsp.equalize;

import static blocklock.dsp.kernel.Kernels.DECISIONS;
import static blocklock.dsp.kernel.Kernels.SAMPLES;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Cells;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Constellation;
import java.util.Arrays;

/**
 * The products {@code z(l) conj(z(l - 1))} of differential OFDM. All carriers share one scale, so a
 * faded one gives small products, which is the weight that a soft decoder should give it.
 */
public final class DifferentialEqualizer implements BlockEqualizer {
  private static final int POWER_MEMORY = 16;

  /** The blocks for which a clock error is measured on inner carriers only, where it is small. */
  private static final int PULL_IN_BLOCKS = 12;

  private static final double PULL_IN_CLOCK = 2e-4;

  private final int[] data;
  private final int size;
  private final Constellation grid;
  private final Cells cells;
  private final Hits hits;
  private final Iq products;
  private final Iq levered;
  private final float[] power;
  private final float[] inverse;
  private final float[] mask;
  private final float[] radians;
  private final float[] innerRadians;
  private final Sums sums = new Sums();
  private final ModulusSnr snr = new ModulusSnr();
  private boolean trusted;
  private int seen;
  private double meanPower;
  private double error;

  /** The error of the last block that was examined cell by cell. */
  private double examinedError = Double.MIN_NORMAL;

  private double delay;
  private double delayVariance;

  public DifferentialEqualizer(BlockLayout layout, double period) {
    data = layout.data(0);
    size = layout.waveform().blockSize();
    grid = layout.waveform().constellation();
    hits = new Hits(size, true, false);
    cells = new Cells(size, grid.levels(), grid.halfSpacing(), grid == Constellation.BPSK);
    products = new Iq(size);
    levered = new Iq(size);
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

  public void reset() {
    seen = 0;
    snr.reset();
  }

  /** Says whether the next block may change the scale. */
  public void setTrusted(boolean value) {
    trusted = value;
  }

  @Override
  public void equalize(Observation observation) {
    Iq spectrum = observation.spectrum;
    if (trusted) {
      snr.add(spectrum, observation.responses[0], data);
    }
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
    SPECTRA.multiplyConjugate(spectrum, observation.responses[0], products, 0, size);
    SPECTRA.scale(products, inverse, cells.values, 0, size);
    DECISIONS.slice(cells, mask, 0, size, sums);
    error = sums.error / (sums.weight + Float.MIN_NORMAL);
    meanPower = sums.weight / data.length + Float.MIN_NORMAL;
    measureDelay(seen < PULL_IN_BLOCKS ? innerRadians : radians);
  }

  /** How much later than the one before, beyond a period, the last block came, in block samples. */
  public double delay() {
    return delay;
  }

  /** The ratio of signal to noise on the carriers in use. */
  public double snr() {
    return snr.ratio();
  }

  public double delayVariance() {
    return delayVariance;
  }

  @Override
  public void symbols(Iq out) {
    float scale = (float) (1 / meanPower);
    for (int i = 0; i < data.length; i++) {
      out.re[i] = products.re[data[i]] * scale;
      out.im[i] = products.im[data[i]] * scale;
    }
  }

  @Override
  public void variances(float[] out) {
    if (hits.clean(data.length, error / examinedError)) {
      Arrays.fill(out, 0, data.length, (float) Math.max(error, 1e-9) * hits.level());
      return;
    }
    examinedError = error;
    // Hits are judged on the products as decided, which each carrier's own power has scaled.
    float noise = (float) (Math.max(error, 1e-9) * meanPower);
    for (int i = 0; i < data.length; i++) {
      out[i] = noise * inverse[data[i]];
    }
    hits.revise(cells.values, data, grid, out);
    float scale = (float) (1 / meanPower);
    for (int i = 0; i < data.length; i++) {
      out[i] *= scale / inverse[data[i]];
    }
  }

  @Override
  public double error() {
    return error;
  }

  /** The slope of the phase errors about their mean, which a carrier error alone would move. */
  private void measureDelay(float[] lever) {
    SPECTRA.weightedProduct(products, cells.decided, mask, 0, size, sums);
    double common = sums.im;
    SPECTRA.weightedProduct(products, cells.decided, lever, 0, size, sums);
    double turn = sums.im;
    SPECTRA.scale(cells.decided, lever, levered, 0, size);
    SPECTRA.weightedProduct(levered, cells.decided, power, 0, size, sums);
    double meanLever = sums.re / (meanPower * data.length);
    SPECTRA.weightedProduct(levered, levered, power, 0, size, sums);
    double information =
        Math.max(Float.MIN_NORMAL, sums.re - meanLever * meanLever * meanPower * data.length);
    delay = -(turn - meanLever * common) / information;
    delayVariance = error * meanPower / (2 * information);
  }
}
