package blocklock.dsp.equalize;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Zero forcing, unbiased MMSE, and iterative block decision feedback.
 *
 * <p>What is fed back, to the next iteration and to the channel estimate, is the extrinsic part of
 * the soft decisions, as in expectation propagation: {@code (decided - a equalized) / (1 - a)},
 * where {@code a} is the mean slope of the decision function. That takes out the part of the noise
 * that the decisions followed, which would otherwise confirm every error.
 */
final class SingleCarrierEqualizer extends Equalizer {
  private static final int ITERATIONS = 4;
  private static final double STEEPEST_SLOPE = 0.8;

  /** Decisions this sure leave nothing for another iteration to gain. */
  private static final double SETTLED_SLOPE = 0.005;

  /** AUTO feeds back when that can gain 1 dB, and the error rate is above some 1 in 10000. */
  private static final double WORTHWHILE_GAIN = 1.25;

  private static final double WORTHWHILE_VARIANCE = 0.12;

  private final EqualizerMethod requested;
  private final Fft fft;
  private final @Nullable Training training;
  private final float[] toCells;
  private final float[] toSamples;
  private final float[] dataPower;
  private final float[] linearWeights;
  private final float[] feedbackWeights;
  private final Iq equalized;
  private final Iq extrinsic;

  /** The mean power of a sample, below 1 where the transform takes in zero padding. */
  private final double samplePower;

  private boolean feedsBack;
  private double linearVariance;
  private double slope;

  SingleCarrierEqualizer(BlockLayout layout, EqualizerMethod method) {
    super(layout);
    requested = method;
    fft = Fft.of(size);
    training = layout.training().length() == 0 ? null : new Training(layout);
    toCells = new float[size];
    toSamples = new float[size];
    float[] gains = layout.gains();
    double total = 0;
    for (int position = 0; position < gains.length; position++) {
      cells.weights[position] = gains[position] * gains[position];
      toCells[position] = (float) (1 / (gains[position] * Math.sqrt(size)));
      toSamples[position] = (float) (gains[position] / Math.sqrt(size));
      total += cells.weights[position];
    }
    samplePower = total / size;
    dataPower = new float[size];
    linearWeights = new float[size];
    feedbackWeights = new float[size];
    equalized = new Iq(size);
    extrinsic = new Iq(size);
  }

  @Override
  public EqualizerMethod method() {
    if (feedsBack) {
      return EqualizerMethod.DFE;
    }
    return requested == EqualizerMethod.ZF ? requested : EqualizerMethod.MMSE;
  }

  @Override
  public void estimateSent(Iq spectrum, float[] doubt) {
    findExtrinsic(spectrum);
    addMisfit(sums.error, layout.data(block).length);
    Arrays.fill(doubt, 0, size, 0f);
    if (training != null) {
      training.putLines(spectrum);
    }
  }

  @Override
  float[] reliability() {
    return cells.weights;
  }

  @Override
  void prepare() {
    System.arraycopy(power, 0, dataPower, 0, size);
    if (training != null) {
      training.zeroLines(dataPower);
    }
    boolean forcing = requested == EqualizerMethod.ZF;
    double loading = forcing ? noise * 1e-6 : noise / samplePower;
    SPECTRA.invert(dataPower, (float) loading, linearWeights, 0, size, sums);
    double bins = size;
    double inverseSum = sums.weight;
    if (training != null) {
      bins -= size * training.missingShare();
      training.zeroLines(linearWeights);
      inverseSum = sum(linearWeights);
    }
    linearVariance = noise * inverseSum / sums.energy;
    float unbias = (float) (bins / sums.energy);
    for (int bin = 0; bin < size; bin++) {
      linearWeights[bin] *= unbias;
    }
    if (training != null) {
      linearVariance *= bins / size;
    }
    double half = grid.halfSpacing();
    feedsBack =
        requested == EqualizerMethod.DFE
            || (requested == EqualizerMethod.AUTO
                && linearVariance > WORTHWHILE_VARIANCE * half * half
                && linearVariance > WORTHWHILE_GAIN * noise * size / sum(power));
  }

  @Override
  void fillCells(Iq matched) {
    variance = linearVariance;
    SPECTRA.scale(matched, linearWeights, equalized, 0, size);
    toCells();
    if (training != null) {
      soften(variance + training.missingShare() * samplePower);
      training.restoreMean(cells.values, cells.decided);
      soften(variance + training.missingShare() * sums.weight * variance / size);
      training.restoreMean(cells.values, cells.decided);
    }
    for (int iteration = 0; feedsBack && iteration < ITERATIONS; iteration++) {
      feedBack(matched);
      if (slope < SETTLED_SLOPE) {
        break;
      }
    }
  }

  @Override
  void addKnownCells(Iq matched) {
    addPilotCells();
    if (training != null) {
      training.addLines(matched, power, noise, quality);
    }
  }

  private void feedBack(Iq matched) {
    findExtrinsic(extrinsic);
    double doubt = Math.max(1e-4 * variance, Math.min(samplePower, variance * slope / (1 - slope)));
    SPECTRA.invert(dataPower, (float) (noise / doubt), feedbackWeights, 0, size, sums);
    variance = noise * sums.weight / sums.energy;
    float unbias = size / sums.energy;
    if (training != null) {
      training.zeroLines(feedbackWeights);
    }
    matched.copyTo(0, equalized, 0, size);
    SPECTRA.subtractScaled(equalized, 1, dataPower, extrinsic, 0, size);
    SPECTRA.scale(equalized, feedbackWeights, equalized, 0, size);
    SPECTRA.blend(equalized, unbias, extrinsic, 0, 1, 0, size);
    toCells();
  }

  private void findExtrinsic(Iq out) {
    soften(variance);
    slope = Math.min(STEEPEST_SLOPE, sums.weight / size);
    SPECTRA.scale(cells.decided, toSamples, out, 0, size);
    fft.forward(out, out);
    float keep = (float) (1 / (1 - slope));
    SPECTRA.blend(out, keep, equalized, 0, 1 - keep, 0, size);
  }

  private void toCells() {
    fft.inverse(equalized, cells.values);
    SPECTRA.scale(cells.values, toCells, cells.values, 0, size);
  }

  private double sum(float[] values) {
    float total = 0;
    for (int bin = 0; bin < size; bin++) {
      total += values[bin];
    }
    return total;
  }
}
