package blocklock.dsp.acquire;

import static blocklock.dsp.acquire.BlockEstimate.PRECURSORS;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;

/**
 * One hypothesis about a few blocks: their timing, carrier, taps and cells, and what it leaves of
 * the samples. It is the work sheet that the few-block estimator's steps share.
 *
 * <p>The model is a convolution in time, not a product of spectra. So the guard is evidence too,
 * and taps may reach beyond it. Index 0 of its arrays is the first block's start.
 */
final class BlockModel {
  /** The longest spread of paths that is fitted, in samples. The work grows with its cube. */
  static final int MOST_SPREAD = 64;

  /** No fit is taken to be better than -50 dB, which keeps its equations well conditioned. */
  static final double LEAST_NOISE = 1e-5;

  final BlockLayout layout;
  final Waveform waveform;
  final int size;
  final int guard;
  final int period;
  final int prefix;
  final int spread;
  final int tapCount;
  final int mostBlocks;

  /** The samples at unit power, without the carrier. */
  final Iq received;

  final Iq residual;

  /** The blocks as sent, after {@link #tapCount} zeros. */
  final Iq sent;

  /** The mean of each block's cells, with the gains of periodic modulation. */
  final Iq[] cells;

  /** The variance of each bin of what was sent, summed over the blocks. */
  final float[] variances;

  final Iq taps;

  /** The change of each tap from the middle to the end. */
  final Iq slopes;

  int start;
  int blocks;
  int place;
  int middle;
  double frequency;
  double noise;
  boolean moving;

  private final Fft fft;
  private final Iq body;
  private final Iq drift;
  private final Iq delayed;
  private final Phasor phasor = new Phasor();
  private Iq samples = new Iq(0);
  private int count;
  private double gain;

  BlockModel(BlockLayout layout, int mostBlocks) {
    this.layout = layout;
    this.mostBlocks = mostBlocks;
    waveform = layout.waveform();
    size = waveform.blockSize();
    guard = waveform.guardLengths().get(0);
    period = size + guard;
    prefix = waveform.cyclicPrefix() ? guard : 0;
    spread = Math.min(guard, MOST_SPREAD);
    tapCount = spread + 1 + 2 * PRECURSORS;
    received = new Iq(mostBlocks * period);
    residual = new Iq(mostBlocks * period);
    drift = new Iq(mostBlocks * period);
    delayed = new Iq(mostBlocks * period);
    sent = new Iq(mostBlocks * period + 2 * tapCount);
    cells = new Iq[mostBlocks];
    Arrays.setAll(cells, block -> new Iq(size));
    variances = new float[waveform.ofdm() ? size : period - prefix];
    taps = new Iq(tapCount);
    slopes = new Iq(tapCount);
    fft = Fft.of(size);
    body = new Iq(size);
  }

  /** Takes the samples, which this gain brings to unit power. Beyond them there are zeros. */
  void open(Iq newSamples, int newCount, double newGain) {
    samples = newSamples;
    count = newCount;
    gain = newGain;
  }

  /** Begins a hypothesis that knows nothing of the channel or the cells. */
  void begin(int newStart, int newBlocks, double newFrequency) {
    start = newStart;
    blocks = newBlocks;
    frequency = newFrequency;
    middle = start + (prefix + end()) / 2;
    place = 0;
    taps.clear();
    slopes.clear();
    forgetCells();
  }

  /** The index after the last block. The fit runs from {@link #prefix} to here. */
  int end() {
    return blocks * period;
  }

  /** The samples that are fitted. The first prefix is not, since anything may precede it. */
  int fitted() {
    return end() - prefix;
  }

  /** An index's time, from about -1 at the first to 1 at the last. */
  double time(double index) {
    return (start + index - middle) / halfLength();
  }

  double halfLength() {
    return fitted() / 2.0;
  }

  /** Where in {@link #sent} a tap finds what it adds to index 0. */
  int lag(int tap) {
    return tapCount + PRECURSORS - tap;
  }

  /** Reads the samples again, after a change of the start or the frequency. */
  void derotate() {
    phasor.set(-frequency * (start - middle));
    double re = gain * phasor.re;
    double im = gain * phasor.im;
    phasor.set(-frequency);
    for (int i = 0, n = start; i < end(); i++, n++) {
      if (n >= 0 && n < count) {
        received.set(
            i, samples.re[n] * re - samples.im[n] * im, samples.re[n] * im + samples.im[n] * re);
      } else {
        received.set(i, 0, 0);
      }
      double nextRe = re * phasor.re - im * phasor.im;
      im = re * phasor.im + im * phasor.re;
      re = nextRe;
    }
  }

  /** Drops the decisions, and reads the samples again. */
  void forgetCells() {
    for (int block = 0; block < blocks; block++) {
      cells[block].clear();
    }
    sent.clear();
    derotate();
    received.copyTo(0, residual, 0, end());
  }

  /** Makes {@link #sent} from the cells. */
  void modulate() {
    float scale = waveform.ofdm() ? (float) (1 / Math.sqrt(size)) : 1;
    for (int block = 0; block < blocks; block++) {
      Iq source = cells[block];
      if (waveform.ofdm()) {
        fft.inverse(source, body);
        source = body;
      }
      int at = tapCount + block * period;
      for (int i = 0; i < size; i++) {
        sent.re[at + prefix + i] = scale * source.re[i];
        sent.im[at + prefix + i] = scale * source.im[i];
      }
      sent.copyTo(at + size, sent, at, prefix);
    }
  }

  /** Makes {@link #residual}, and returns its mean power. */
  double subtract() {
    received.copyTo(0, residual, 0, end());
    subtractThrough(taps, residual);
    if (moving) {
      drift.clear();
      subtractThrough(slopes, drift);
      for (int i = 0; i < end(); i++) {
        residual.re[i] += (float) time(i) * drift.re[i];
        residual.im[i] += (float) time(i) * drift.im[i];
      }
    }
    return Math.max(LEAST_NOISE, residual.meanPower(prefix, fitted()));
  }

  /** Multiplies the channel by {@code exp(j 2 pi (turns + turnsPerTap delay))}. */
  void rotate(double turns, double turnsPerTap) {
    for (int tap = 0; tap < tapCount; tap++) {
      phasor.set(turns + turnsPerTap * (tap - PRECURSORS));
      phasor.turn(taps, tap, taps, tap);
      phasor.turn(slopes, tap, slopes, tap);
    }
  }

  /** Moves the start so that the paths lie in the middle of the guard. They stay where they are. */
  void centre() {
    double[] held = new double[2 * PRECURSORS + 1 + spread];
    double most = 0;
    for (int i = 0; i < held.length; i++) {
      int first = i - spread / 2;
      for (int tap = Math.max(0, first); tap <= Math.min(tapCount - 1, first + spread); tap++) {
        held[i] += taps.power(tap);
      }
      most = Math.max(most, held[i]);
    }
    // Taps that hold less than this are as likely to be noise as paths.
    double enough = most - Math.max(1e-4, 4 * noise / fitted());
    int low = 0;
    int high = held.length - 1;
    while (held[low] < enough) {
      low++;
    }
    while (held[high] < enough) {
      high--;
    }
    int shift = (low + high + 1) / 2 - spread / 2 - PRECURSORS;
    if (shift != 0) {
      start += shift;
      advance(taps, shift);
      advance(slopes, shift);
      derotate();
    }
  }

  /** The hypothesis as a value, on the scale of the samples. */
  BlockEstimate estimate(double evidence) {
    return new BlockEstimate(
        start,
        blocks,
        place,
        middle,
        frequency,
        scaled(taps, 1 / gain, new Iq(tapCount)),
        scaled(slopes, 1 / (gain * halfLength()), new Iq(tapCount)),
        noise / (gain * gain),
        received.meanPower(prefix, fitted()) / (gain * gain),
        evidence);
  }

  /** Goes back to an earlier hypothesis, without its decisions. */
  void restore(BlockEstimate estimate) {
    start = estimate.start();
    blocks = estimate.blocks();
    place = estimate.place();
    middle = estimate.middle();
    frequency = estimate.frequency();
    noise = estimate.noise() * gain * gain;
    scaled(estimate.taps(), gain, taps);
    scaled(estimate.slopes(), gain * halfLength(), slopes);
    forgetCells();
  }

  private void subtractThrough(Iq channel, Iq out) {
    int end = end();
    for (int tap = 0; tap < tapCount; tap++) {
      float re = channel.re[tap];
      float im = channel.im[tap];
      int lag = lag(tap);
      if (re != 0 || im != 0) {
        // Loops are vectorized only where all their arrays have the same index.
        sent.copyTo(lag, delayed, 0, end);
        subtractScaled(delayed.re, re, delayed.im, -im, out.re, end);
        subtractScaled(delayed.im, re, delayed.re, im, out.im, end);
      }
    }
  }

  private static void subtractScaled(
      float[] a, float byA, float[] b, float byB, float[] out, int end) {
    for (int i = 0; i < end; i++) {
      out[i] -= byA * a[i] + byB * b[i];
    }
  }

  private void advance(Iq channel, int shift) {
    int kept = Math.max(0, tapCount - Math.abs(shift));
    channel.copyTo(Math.max(0, shift), channel, Math.max(0, -shift), kept);
    channel.clear(shift > 0 ? kept : 0, tapCount - kept);
  }

  private static Iq scaled(Iq in, double scale, Iq out) {
    for (int i = 0; i < in.length(); i++) {
      out.set(i, scale * in.re[i], scale * in.im[i]);
    }
    return out;
  }
}
