package blocklock.dsp.acquire;

import static blocklock.dsp.acquire.BlockEstimate.PRECURSORS;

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

  private final BlockModel model;
  private final SoftSymbol symbol;
  private final boolean ofdm;
  private final int bins;
  private final float unitary;
  private final float[] gains;
  private final Fft fft;
  private final Iq response;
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
    bins = ofdm ? model.size : model.period - model.prefix;
    unitary = (float) (1 / Math.sqrt(bins));
    gains = model.layout.gains();
    fft = Fft.of(bins);
    response = new Iq(bins);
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
    return unexplained / model.end();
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
      for (int i = 0; i < model.size; i++) {
        model.variances[i] += variances[i];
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
  }

  private void detectCarriers(int block, Prior prior) {
    Iq cells = model.cells[block];
    double noise = model.noise * (model.period - model.prefix) / bins;
    for (int k : model.layout.used()) {
      double power = response.power(k) + 1e-9;
      double re = spectrum.re[k] * response.re[k] + spectrum.im[k] * response.im[k];
      double im = spectrum.im[k] * response.re[k] - spectrum.re[k] * response.im[k];
      seen[block].set(k, cells.re[k] + re / power, cells.im[k] + im / power);
      seenNoise[block][k] = (float) (noise / power);
    }
    weigh(block, prior);
    for (int k : model.layout.used()) {
      unexplained += variances[k] * response.power(k) * (bins + model.prefix) / bins;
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
    double beliefVariance = (double) model.size / bins;
    double variance = 0;
    for (int pass = 0; pass < PASSES; pass++) {
      double noise = equalize(beliefVariance, seen[block]);
      Arrays.fill(seenNoise[block], (float) noise);
      variance = weigh(block, prior) / bins;
      // What the constellation adds to the observation is the next pass's prior.
      double share = Math.min(0.8, variance / noise);
      beliefVariance = Math.max(1e-6, variance / (1 - share));
      for (int i = 0; i < bins; i++) {
        double re = i < model.size ? cells.re[i] : 0;
        double im = i < model.size ? cells.im[i] : 0;
        belief.set(
            i,
            (re - share * seen[block].re[i]) / (1 - share),
            (im - share * seen[block].im[i]) / (1 - share));
      }
    }
    unexplained += variance * model.period * response.meanPower(0, bins);
  }

  /** Unbiased MMSE estimates of the symbols about {@link #belief}. Returns their noise variance. */
  private double equalize(double beliefVariance, Iq out) {
    forward(belief, work);
    double bias = 1e-9;
    for (int k = 0; k < bins; k++) {
      float hRe = response.re[k];
      float hIm = response.im[k];
      float re = spectrum.re[k] - (hRe * work.re[k] - hIm * work.im[k]);
      float im = spectrum.im[k] - (hRe * work.im[k] + hIm * work.re[k]);
      double weight = 1 / (response.power(k) * beliefVariance + model.noise);
      work.set(k, weight * (re * hRe + im * hIm), weight * (im * hRe - re * hIm));
      bias += weight * response.power(k) / bins;
    }
    fft.inverse(work, work);
    double scale = unitary / bias;
    for (int i = 0; i < bins; i++) {
      out.set(i, belief.re[i] + scale * work.re[i], belief.im[i] + scale * work.im[i]);
    }
    return Math.max(1e-7, 1 / bias - beliefVariance);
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
