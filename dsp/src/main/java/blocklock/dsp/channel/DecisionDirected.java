package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.equalize.Equalizer;
import blocklock.dsp.equalize.Observation;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Sums;

/** Identifies the channel from the decisions on the blocks before. Allocates nothing once built. */
public final class DecisionDirected implements ChannelIdentifier {
  private static final int NOISE_MEMORY_CELLS = 256;
  private static final double LEAST_NOISE = 1e-6;

  private final Band band;
  private final Equalizer equalizer;
  private final ChannelTracker tracker;
  private final Observation observation;
  private final Iq sent;
  private final Iq expected;
  private final float[] variances;
  private final Sums sums = new Sums();
  private boolean due;

  /** It learns from the decisions of {@code equalizer}. */
  public DecisionDirected(Band band, int guard, Equalizer equalizer) {
    this.band = band;
    this.equalizer = equalizer;
    tracker = new ChannelTracker(band, guard);
    observation = new Observation(tracker.power(), tracker.response());
    sent = new Iq(band.size());
    expected = new Iq(band.size());
    variances = new float[band.size()];
  }

  /** Starts from a first estimate, and returns how much later the window must start. */
  public int start(Iq response, double noise) {
    int shift = tracker.start(response);
    observation.noise = noise;
    observation.revision++;
    equalizer.revisedNoise(1);
    return shift;
  }

  /** Drops what it has gathered since the last update. */
  public void reset() {
    due = false;
    tracker.forget();
  }

  @Override
  public Observation identify(Iq spectrum, long block) {
    observation.spectrum = spectrum;
    observation.block = block;
    return observation;
  }

  public ChannelTracker tracker() {
    return tracker;
  }

  public double noise() {
    return observation.noise;
  }

  /** Gathers the decisions on the last block. */
  public void learn() {
    equalizer.estimateSent(sent, variances);
    int bins = band.blockBins();
    if (band.oversampling() > 1) {
      sent.copyTo(0, sent, bins, bins);
      System.arraycopy(variances, 0, variances, bins, bins);
    }
    due = tracker.add(observation.spectrum, sent, variances);
  }

  /** Whether enough has been gathered for an {@link #update}. */
  public boolean due() {
    return due;
  }

  /** Takes the symbols out of the last block's spectrum, and returns what is left: Y - H X. */
  public Iq residual() {
    int size = band.size();
    for (int bin = 0; bin < size; bin++) {
      sent.im[bin] = -sent.im[bin];
    }
    SPECTRA.multiplyConjugate(tracker.response(), sent, expected, 0, size);
    SPECTRA.subtractScaled(observation.spectrum, 1, band.shape(), expected, 0, size);
    return observation.spectrum;
  }

  /** Revises the channel, and returns how much later the window must start. */
  public int update(boolean interpolated) {
    due = false;
    return tracker.update(interpolated);
  }

  /** Revises the noise, once the loops have used the figure that the last blocks were given. */
  public void reviseNoise() {
    Iq response = tracker.response();
    SPECTRA.weightedProduct(response, response, band.shape(), 0, band.size(), sums);
    observation.noise =
        Math.max(
            LEAST_NOISE * sums.re / band.blockBins(), equalizer.revisedNoise(NOISE_MEMORY_CELLS));
    observation.revision++;
  }
}
