package blocklock.dsp.simulate;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform;

/**
 * The yardstick for a real receiver: unbiased MMSE equalization in the frequency domain, given the
 * true timing, carrier and channel, with no interference between blocks. Differential waveforms are
 * detected differentially. It draws its own noise, the same at every SNR.
 */
public final class IdealReceiver {
  private static final double LEAST_SNR_DB = -10;
  private static final double MOST_SNR_DB = 60;
  private static final int RESTORING_PASSES = 2;

  private final Truth truth;
  private final long firstBlock;
  private final long blocks;
  private final Waveform waveform;
  private final Constellation constellation;
  private final Modulator modulator;
  private final BlockLayout layout;
  private final int size;
  private final Fft fft;
  private final int[] labels;
  private final Iq samples;
  private final Iq time;
  private final Iq spectrum;
  private final Iq response;
  private final Iq previous;
  private final Iq decided;

  /** Scores {@code blocks} blocks of a transmission, from {@code firstBlock} on. */
  public IdealReceiver(Truth truth, long firstBlock, long blocks) {
    this.truth = truth;
    this.firstBlock = firstBlock;
    this.blocks = blocks;
    waveform = truth.waveform();
    constellation = waveform.constellation();
    modulator = new Modulator(waveform);
    layout = modulator.layout();
    boolean paddedTransform = !waveform.cyclicPrefix() && !waveform.ofdm();
    size = waveform.blockSize() + (paddedTransform ? waveform.guardLengths().get(0) : 0);
    fft = Fft.of(size);
    labels = new int[truth.symbolsPerBlock()];
    samples = new Iq(modulator.longestBlock());
    time = new Iq(size);
    spectrum = new Iq(size);
    response = new Iq(size);
    previous = new Iq(size);
    decided = new Iq(size);
  }

  public double symbolErrorRate(double snrDb) {
    double noisePower = Math.pow(10, -snrDb / 10);
    if (waveform.ofdm() && !waveform.cyclicPrefix()) {
      // Overlap-add folds the noise of the padding into the block.
      noisePower *= 1 + (double) waveform.guardLengths().get(0) / size;
    }
    GaussianNoise noise = new GaussianNoise(0);
    BlockSchedule schedule = new BlockSchedule(waveform);
    long errors = 0;
    long symbols = 0;
    for (long block = waveform.differential() ? 0 : firstBlock;
        block < firstBlock + blocks;
        block++) {
      boolean carriesData = truth.labels(block, labels);
      modulator.modulate(block, labels, samples);
      samples.copyTo((int) (schedule.bodyStart(block) - schedule.start(block)), time, 0, size);
      fft.forward(time, spectrum);
      findResponse(block);
      multiply(response, 1);
      noise.add(spectrum, noisePower * size);
      Iq cells = waveform.ofdm() ? equalizeCarriers() : equalizeInTime(noisePower);
      if (carriesData && block >= firstBlock) {
        int[] data = layout.data(block);
        for (int i = 0; i < data.length; i++) {
          errors += constellation.decide(cells.re[data[i]], cells.im[data[i]]) == labels[i] ? 0 : 1;
        }
        symbols += data.length;
      }
    }
    return (double) errors / symbols;
  }

  /**
   * The SNR, from -10 to 60 dB, at which this receiver has a symbol error rate. A real receiver's
   * loss is the SNR that it had, less this at the error rate that it reached.
   */
  public double snrDbFor(double symbolErrorRate) {
    double low = LEAST_SNR_DB;
    double high = MOST_SNR_DB;
    while (high - low > 0.02) {
      double middle = (low + high) / 2;
      if (symbolErrorRate(middle) > symbolErrorRate) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return (low + high) / 2;
  }

  private void findResponse(long block) {
    Iq taps = truth.taps(block);
    time.clear();
    for (int delay = 0; delay < taps.length(); delay++) {
      time.re[delay % size] += taps.re[delay];
      time.im[delay % size] += taps.im[delay];
    }
    fft.forward(time, response);
  }

  /** Multiplies the spectrum by {@code other}, or with a sign of -1 by its conjugate. */
  private void multiply(Iq other, int sign) {
    for (int k = 0; k < size; k++) {
      float re = other.re[k];
      float im = sign * other.im[k];
      spectrum.set(
          k, spectrum.re[k] * re - spectrum.im[k] * im, spectrum.re[k] * im + spectrum.im[k] * re);
    }
  }

  private Iq equalizeCarriers() {
    if (waveform.differential()) {
      spectrum.copyTo(0, time, 0, size);
      multiply(previous, -1);
      time.copyTo(0, previous, 0, size);
      return spectrum;
    }
    multiply(response, -1);
    for (int k = 0; k < size; k++) {
      scale(spectrum, k, 1 / (response.power(k) * Math.sqrt(size)));
    }
    return spectrum;
  }

  private Iq equalizeInTime(double noisePower) {
    int period = layout.training().length();
    double noiseOverSignal = noisePower * size / waveform.blockSize();
    multiply(response, -1);
    double bias = 0;
    for (int k = 0; k < size; k++) {
      double weight = 1 / (response.power(k) + noiseOverSignal);
      bias += weight * response.power(k);
      scale(spectrum, k, period > 0 && k % (size / period) == 0 ? 0 : weight);
    }
    fft.inverse(spectrum, time);
    for (int i = 0; i < waveform.blockSize(); i++) {
      scale(time, i, 1 / (bias * layout.gains()[i]));
    }
    return period > 0 ? restoreCyclicMean(period) : time;
  }

  /** Superimposed training takes the data's cyclic mean away; decisions bring it back. */
  private Iq restoreCyclicMean(int period) {
    time.copyTo(0, spectrum, 0, size);
    for (int pass = 0; pass < RESTORING_PASSES; pass++) {
      for (int i = 0; i < size; i++) {
        constellation.map(constellation.decide(spectrum.re[i], spectrum.im[i]), decided, i);
      }
      for (int phase = 0; phase < period; phase++) {
        float re = Modulator.cyclicMean(decided.re, phase, period);
        float im = Modulator.cyclicMean(decided.im, phase, period);
        for (int i = phase; i < size; i += period) {
          spectrum.set(i, time.re[i] + re, time.im[i] + im);
        }
      }
    }
    return spectrum;
  }

  private static void scale(Iq values, int index, double factor) {
    values.set(index, values.re[index] * factor, values.im[index] * factor);
  }
}
