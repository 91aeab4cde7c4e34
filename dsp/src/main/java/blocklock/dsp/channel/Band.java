package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.equalize.Equalizer;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform;

/**
 * The bins in which a receiver sees a block. Shaped pulses are read at two samples a symbol, so
 * that the roll-off does not alias and the sampling phase does not matter: bins {@code k} and
 * {@code k + blockBins} then carry the same symbol.
 */
public final class Band {
  /** Where the pulse's gain is under this, the gate begins to close. */
  private static final double GATE_GAIN = 0.1;

  private final int oversampling;
  private final int blockBins;
  private final float[] shape;
  private final float[] gate;
  private final float[] radians;
  private final float[] taper;
  private final boolean full;
  private final double blur;

  /** With {@code full}, the signal reaches the edge of a band of one sample a symbol. */
  public Band(BlockLayout layout, int oversampling, boolean full) {
    this.oversampling = oversampling;
    this.full = full;
    Waveform waveform = layout.waveform();
    blockBins = Equalizer.size(waveform);
    int size = size();
    shape = new float[size];
    gate = new float[size];
    radians = new float[size];
    taper = new float[size];
    boolean[] used = new boolean[blockBins];
    for (int bin = 0; bin < blockBins; bin++) {
      used[bin] = !waveform.ofdm();
    }
    for (int bin : layout.used()) {
      used[bin] = true;
    }
    double high = (1 + waveform.rolloff()) / 2;
    double low = -high;
    if (waveform.ofdm()) {
      low = (BlockLayout.carrier(layout.used()[0], blockBins) - 1.0) / blockBins;
      high =
          (BlockLayout.carrier(layout.used()[layout.used().length - 1], blockBins) + 1.0)
              / blockBins;
    }
    blur = full ? 0 : 0.25 / ((high - low) * (high - low));
    for (int bin = 0; bin < size; bin++) {
      double cycles = (double) BlockLayout.carrier(bin, size) / blockBins;
      double pulse = oversampling == 1 ? 1 : raisedCosine(Math.abs(cycles), waveform.rolloff());
      gate[bin] = (float) Math.min(1, pulse / GATE_GAIN);
      shape[bin] = used[bin % blockBins] ? (float) pulse * gate[bin] : 0;
      radians[bin] = 2 * bin == size ? 0 : (float) (2 * Math.PI * cycles);
      boolean inside = cycles > low && cycles < high;
      taper[bin] =
          full ? 1 : inside ? (float) Math.sin(Math.PI * (cycles - low) / (high - low)) : 0;
    }
  }

  public int oversampling() {
    return oversampling;
  }

  /** The bins of the block itself. */
  public int blockBins() {
    return blockBins;
  }

  /** The bins as read. */
  public int size() {
    return oversampling * blockBins;
  }

  /**
   * Shuts the bins beyond the pulse's band, where all there is has leaked from the window's ends.
   */
  public float[] gate() {
    return gate;
  }

  /** The gain of the pulse, its matched filter and the gate in each bin; 0 at null carriers. */
  public float[] shape() {
    return shape;
  }

  /** Writes a response as the block's own bins see it: shaped, and with its images added up. */
  public void fold(Iq response, Iq out) {
    SPECTRA.scale(response, shape, out, 0, blockBins);
    for (int bin = blockBins; bin < size(); bin++) {
      out.re[bin - blockBins] += shape[bin] * response.re[bin];
      out.im[bin - blockBins] += shape[bin] * response.im[bin];
    }
  }

  /** Each bin's frequency, in radians per block sample. */
  float[] radians() {
    return radians;
  }

  /** A window over the occupied band that keeps a path's side lobes under -23 dB. */
  float[] taper() {
    return taper;
  }

  /** The variance of the delay, in block samples squared, that the taper gives a single path. */
  double blur() {
    return blur;
  }

  boolean full() {
    return full;
  }

  private static double raisedCosine(double cycles, double rolloff) {
    double into = (cycles - (1 - rolloff) / 2) / rolloff;
    return into <= 0 ? 1 : into >= 1 ? 0 : (1 + Math.cos(Math.PI * into)) / 2;
  }
}
