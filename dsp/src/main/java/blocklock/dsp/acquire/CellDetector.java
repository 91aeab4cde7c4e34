package blocklock.dsp.acquire;

import static blocklock.dsp.acquire.BlockEstimate.PRECURSORS;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import java.util.Arrays;

/**
 * The decision step of the few-block fit: a model's cells, given its channel. Nothing that it
 * decides is delivered.
 *
 * <p>A block's spectrum is that of the residual plus the block's own part, so what leaks in from
 * its neighbours is cancelled. A single carrier's symbols then come from expectation propagation
 * (Minka, 2001) between the spectrum and the constellation.
 */
final class CellDetector {
  /** What is taken to be known of the cells. */
  enum Prior {
    /** Only their sizes, which a carrier offset leaves alone. */
    RINGS,
    /** The constellation, but not the pilots, so that they can test the result. */
    DATA,
    /** The constellation and the pilots. */
    ALL
  }

  private static final int PASSES = 3;

  /** Once symbols have less variance than this, one more pass is enough. */
  private static final float SURE = 1e-4f;

  private final BlockModel model;
  private final SoftSymbol symbol;
  private final boolean ofdm;
  private final int bins;
  private final float unitary;
  private final float[] gains;
  private final Fft fft;
  private final Iq response;
  private final float[] powers;
  private final Iq spectrum;
  private final Iq work;
  private final Iq belief;
  private final float[] variances;
  private final Iq[] seen;
  private final float[][] seenNoise;
  private double unexplained;
  private double dataVariance;

  CellDetector(BlockModel model) {
    this.model = model;
    symbol = new SoftSymbol(model.waveform.constellation());
    ofdm = model.waveform.ofdm();
    bins = model.variances.length;
    unitary = (float) (1 / Math.sqrt(bins));
    gains = model.layout.gains();
    fft = Fft.of(bins);
    response = new Iq(bins);
    powers = new float[bins];
    spectrum = new Iq(bins);
    work = new Iq(bins);
    belief = new Iq(bins);
    variances = new float[model.size];
    seen = new Iq[model.mostBlocks];
    Arrays.setAll(seen, block -> new Iq(bins));
    seenNoise = new float[model.mostBlocks][model.size];
  }

  /** A block's cells as the samples show them, apart from what is known of each. */
  Iq seen(int block) {
    return seen[block];
  }

  float[] seenNoise(int block) {
    return seenNoise[block];
  }

  /** The power in a sample that the cells' variances account for. */
  double unexplained() {
    return unexplained * (bins + model.prefix) / bins / model.end();
  }

  /** The mean variance of a data symbol. */
  double dataVariance() {
    return dataVariance / (model.blocks * model.layout.symbolsPerBlock());
  }

  /** Sets the model's cells and what it has sent. Its residual must be up to date. */
  void detect(Prior prior) {
    Arrays.fill(model.variances, 0);
    unexplained = 0;
    dataVariance = 0;
    for (int block = 0; block < model.blocks; block++) {
      if (block == 0 || model.moving) {
        respond(model.time((block + 0.5) * model.period + model.prefix / 2.0));
      }
      transform(model.residual, block, spectrum);
      if (ofdm) {
        detectCarriers(block, prior);
      } else {
        detectSymbols(block, prior);
      }

      for (int i : model.layout.data(model.place + block)) {
        dataVariance += variances[i] / (gains[i] * gains[i]);
      }
    }
    model.modulate();
  }

  /** Replaces the cells by the pilots and the nearest points. */
  void decide() {
    Arrays.fill(model.variances, 0);
    for (int block = 0; block < model.blocks; block++) {
      for (int i : model.layout.data(model.place + block)) {
        symbol.decide(seen[block].re[i] / gains[i], seen[block].im[i] / gains[i]);
        model.cells[block].set(i, gains[i] * symbol.re(), gains[i] * symbol.im());
      }
      setPilots(block, model.cells[block]);
    }
    model.modulate();
  }

  /** The unitary spectrum of one block of the model's samples. OFDM's padding is wrapped round. */
  void transform(Iq samples, int block, Iq out) {
    int from = block * model.period + model.prefix;
    samples.copyTo(from, out, 0, bins);
    for (int i = bins; i < model.period - model.prefix; i++) {
      out.re[i % bins] += samples.re[from + i];
      out.im[i % bins] += samples.im[from + i];
    }
    forward(out, out);
  }

  private void respond(double time) {
    response.clear();
    for (int tap = 0; tap < model.tapCount; tap++) {
      int at = Math.floorMod(tap - PRECURSORS, bins);
      response.re[at] += (float) (model.taps.re[tap] + time * model.slopes.re[tap]);
      response.im[at] += (float) (model.taps.im[tap] + time * model.slopes.im[tap]);
    }
    fft.forward(response, response);
    for (int k = 0; k < bins; k++) {
      powers[k] = response.re[k] * response.re[k] + response.im[k] * response.im[k];
    }
  }

  private void detectCarriers(int block, Prior prior) {
    Iq cells = model.cells[block];
    double noise = model.noise * (model.period - model.prefix) / bins;
    for (int k : model.layout.used()) {
      double power = powers[k] + 1e-9;
      double re = spectrum.re[k] * response.re[k] + spectrum.im[k] * response.im[k];
      double im = spectrum.im[k] * response.re[k] - spectrum.re[k] * response.im[k];
      seen[block].set(k, cells.re[k] + re / power, cells.im[k] + im / power);
      seenNoise[block][k] = (float) (noise / power);
    }
    weigh(block, prior);
    for (int k : model.layout.used()) {
      addVariance(k, variances[k]);
    }
  }

  private void detectSymbols(int block, Prior prior) {
    Iq cells = model.cells[block];
    belief.clear();
    cells.copyTo(0, belief, 0, model.size);
    forward(belief, work);
    for (int k = 0; k < bins; k++) {
      spectrum.re[k] += response.re[k] * work.re[k] - response.im[k] * work.im[k];
      spectrum.im[k] += response.re[k] * work.im[k] + response.im[k] * work.re[k];
    }
    belief.clear();
    work.clear();
    float beliefVariance = (float) model.size / bins;
    for (int pass = 1; ; pass++) {
      float noise = equalize(beliefVariance, seen[block]);
      Arrays.fill(seenNoise[block], noise);
      float variance = (float) weigh(block, prior) / bins;
      // What the constellation adds to the observation is the next pass's prior.
      float share = Math.min(0.8f, variance / noise);
      float scale = 1 / (1 - share);
      boolean sure = pass > 1 && beliefVariance < SURE;
      beliefVariance = Math.max(1e-6f, variance * scale);
      if (pass == PASSES || sure) {
        break;
      }
      belief.clear();
      cells.copyTo(0, belief, 0, model.size);
      SPECTRA.blend(belief, scale, seen[block], 0, -share * scale, 0, bins);
      forward(belief, work);
    }
    // What is left open of the symbols lies where the channel is weak.
    float noise = (float) model.noise;
    for (int k = 0; k < bins; k++) {
      addVariance(k, beliefVariance * noise / (noise + beliefVariance * powers[k]));
    }
  }

  private void addVariance(int bin, float variance) {
    model.variances[bin] += variance;
    unexplained += variance * powers[bin];
  }

  /**
   * Unbiased MMSE estimates of the symbols about {@link #belief}, whose spectrum is in {@link
   * #work}. Returns their noise variance.
   */
  private float equalize(float beliefVariance, Iq out) {
    float noise = (float) model.noise;
    float gain = 1e-9f;
    float left = 0;
    for (int k = 0; k < bins; k++) {
      float hRe = response.re[k];
      float hIm = response.im[k];
      float re = spectrum.re[k] - (hRe * work.re[k] - hIm * work.im[k]);
      float im = spectrum.im[k] - (hRe * work.im[k] + hIm * work.re[k]);
      float weight = 1 / (powers[k] * beliefVariance + noise);
      work.re[k] = weight * (re * hRe + im * hIm);
      work.im[k] = weight * (im * hRe - re * hIm);
      gain += weight * powers[k];
      left += weight * noise;
    }
    fft.inverse(work, out);
    SPECTRA.blend(out, unitary * bins / gain, belief, 0, 1, 0, bins);
    return Math.max(1e-7f, left / gain);
  }

  /** Sets a block's cells from what was seen of them, and returns the sum of their variances. */
  private double weigh(int block, Prior prior) {
    Iq cells = model.cells[block];
    Iq from = seen[block];
    double total = 0;
    for (int i :
        prior == Prior.RINGS ? model.layout.used() : model.layout.data(model.place + block)) {
      double gain = gains[i];
      double noise = seenNoise[block][i] / (gain * gain);
      if (prior == Prior.RINGS) {
        symbol.weighRings(from.re[i] / gain, from.im[i] / gain, noise);
      } else {
        symbol.weigh(from.re[i] / gain, from.im[i] / gain, noise);
      }
      cells.set(i, gain * symbol.re(), gain * symbol.im());
      variances[i] = (float) (gain * gain * symbol.variance());
      total += variances[i];
    }
    if (prior == Prior.ALL) {
      setPilots(block, cells);
    } else if (prior == Prior.DATA) {
      for (int i : model.layout.pilotIndexes(model.place + block)) {
        double power = gains[i] * gains[i];
        double share = power / (power + seenNoise[block][i]);
        cells.set(i, share * from.re[i], share * from.im[i]);
        variances[i] = (float) (share * seenNoise[block][i]);
        total += variances[i];
      }
    }
    return total;
  }

  private void setPilots(int block, Iq cells) {
    int[] indexes = model.layout.pilotIndexes(model.place + block);
    Iq values = model.layout.pilotValues(model.place + block);
    for (int p = 0; p < indexes.length; p++) {
      int i = indexes[p];
      cells.set(i, gains[i] * values.re[p], gains[i] * values.im[p]);
      variances[i] = 0;
    }
  }

  private void forward(Iq in, Iq out) {
    fft.forward(in, out);
    for (int k = 0; k < bins; k++) {
      out.re[k] *= unitary;
      out.im[k] *= unitary;
    }
  }
}
