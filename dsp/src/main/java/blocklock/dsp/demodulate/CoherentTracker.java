package blocklock.dsp.demodulate;

import static blocklock.dsp.kernel.Kernels.SAMPLES;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.channel.Band;
import blocklock.dsp.channel.ChannelTracker;
import blocklock.dsp.channel.Spectra;
import blocklock.dsp.demodulate.Stopwatch.Step;
import blocklock.dsp.demodulate.Suspicion.Verdict;
import blocklock.dsp.equalize.Equalizer;
import blocklock.dsp.equalize.Quality;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.Waveform;
import org.jspecify.annotations.Nullable;

/**
 * Equalizes each block, and from its decisions follows the carrier, the clock and the channel. The
 * carrier is corrected at every block; the rest at each update of the channel.
 */
final class CoherentTracker extends Tracker {
  private static final int NOISE_MEMORY_CELLS = 256;
  private static final double LEAST_NOISE = 1e-6;

  /**
   * Above this size, what DC removal does to one bin is too small a part of the whole to matter.
   */
  private static final int DC_LINE_BINS = 512;

  private static final double DC_GAIN = 0.2;

  final Equalizer equalizer;
  final ChannelTracker channel;
  final LockMonitor monitor;
  final Band band;

  /** Set while an acquisition is being tried: all blocks are then learnt from, and none judged. */
  @Nullable Tally tally;

  private final ClockLoop clock;
  private final int windowLength;
  private final int prefix;
  private final double phaseGain;
  private final Fft fft;
  private final Iq window;
  private final Iq spectrum;
  private final Iq matched;
  private final Iq sent;
  private final float[] doubt;
  private final Sums sums = new Sums();
  private double noise;
  private double error;

  private boolean due;

  CoherentTracker(Tuning tuning, BlockLayout layout, Interpolator filter, EqualizerMethod method) {
    super(tuning, layout, filter, windowLength(layout.waveform()));
    int guard = schedule.shortestGuard();
    windowLength = windowLength(layout.waveform());
    prefix = layout.waveform().cyclicPrefix() ? guard : 0;
    band = new Band(layout, tuning.matches() ? 2 : 1, tuning.fillsBand());
    equalizer = Equalizer.of(layout, method);
    channel = new ChannelTracker(band, guard);
    monitor = new LockMonitor(layout.waveform().constellation(), layout.symbolsPerBlock());
    clock = new ClockLoop(this, tuning.fillsBand());
    // As fast as adds about half a percent to the noise.
    phaseGain = Math.max(0.15, Math.min(1, layout.used().length / 80.0));
    fft = Fft.of(band.size());
    window = new Iq(windowLength * band.oversampling());
    spectrum = new Iq(band.size());
    matched = new Iq(band.size());
    sent = new Iq(band.size());
    doubt = new float[band.size()];
  }

  /**
   * Starts at a block's body from a first estimate of the channel, made on samples that were read
   * with this gain.
   */
  void begin(Cursor at, long number, double gain, Iq response, double noiseVariance) {
    cursor.set(at);
    block = number;
    sampler.setGain(gain / (band.oversampling() * Math.sqrt(band.blockBins())));
    sampler.clearDc();
    sampler.tune(cursor.frequency);
    cursor.move(channel.start(response));

    noise = noiseVariance;
    equalizer.revisedNoise(1);
    equalizer.setChannel(channel.power(), noise);
  }

  @Override
  Verdict receive(History history) {
    Quality quality = equalize(history);
    Verdict verdict = Verdict.TRUSTED;
    if (tally != null) {
      tally.add(quality);
    } else if (monitor.doubts(quality)) {
      quality = retry(history, quality);
      if (monitor.doubts(quality)) {
        // The loops coast, so that they are where they were if the signal comes back.
        error = quality.plainError();
        return monitor.judge(quality).worse(Verdict.SUSPECT);
      }
    }
    quality = followCarrier(history, quality);
    if (tally == null) {
      verdict = monitor.judge(quality);
    }
    error = quality.plainError();
    learn();
    stopwatch.lap(Step.CHANNEL);
    return verdict;
  }

  @Override
  boolean deliver(Block out, boolean withVariances) {
    describe(out);
    out.error = error;
    equalizer.symbols(out.symbols);
    if (withVariances) {
      equalizer.variances(out.variances);
    }
    return true;
  }

  @Override
  double start() {
    return cursor.time() + (channel.firstPath() - prefix) * cursor.step;
  }

  @Override
  int lookBack() {
    return 0;
  }

  @Override
  int lookAhead() {
    return windowLength;
  }

  @Override
  int heldBlocks() {
    return LockMonitor.HELD_BLOCKS;
  }

  @Override
  void restart() {
    due = false;
    monitor.clear();
    channel.forget();
  }

  private Quality equalize(History history) {
    sampler.read(history, cursor, cursor.step / band.oversampling(), window, window.length());
    stopwatch.lap(Step.SYNC);
    transform(spectrum);
    SPECTRA.multiplyConjugate(spectrum, channel.response(), matched, 0, band.size());
    Spectra.overlapAdd(matched, band.size(), band.blockBins());
    Quality quality = equalizer.equalize(matched, block);
    stopwatch.lap(Step.EQUALIZER);
    return quality;
  }

  private void transform(Iq out) {
    Spectra.overlapAdd(window, window.length(), band.size());
    fft.forward(window, out);
    if (band.oversampling() > 1) {
      SPECTRA.scale(out, band.gate(), out, 0, band.size());
    }
  }

  /** Tries whether a step in gain, or in gain and phase, is all that is wrong with a block. */
  private Quality retry(History history, Quality quality) {
    double gain = sampler.gain();
    double phase = cursor.phase;
    if (!quality.hasDecisions() || !(quality.power() > 1e-4 && quality.power() < 1e4)) {
      return quality;
    }
    double before = quality.error();
    sampler.setGain(gain / Math.sqrt(quality.power()));
    for (int pass = 0; pass < 2; pass++) {
      Quality seen = equalize(history);
      sampler.setGain(sampler.gain() / Math.max(0.5, Math.hypot(seen.gainRe(), seen.gainIm())));
      cursor.phase += Phasor.turns(seen.gainRe(), seen.gainIm());
    }
    Quality mended = equalize(history);
    if (!monitor.doubts(mended) && mended.error() < before / 2) {
      return mended;
    }
    sampler.setGain(gain);
    cursor.phase = phase;
    return equalize(history);
  }

  /** A second-order loop. A correction that the block itself would gain from is made at once. */
  private Quality followCarrier(History history, Quality quality) {
    double radians = Math.max(-0.5, Math.min(0.5, quality.gainIm()));
    double turns = phaseGain * radians / (2 * Math.PI);
    cursor.phase += turns;
    cursor.frequency += direction * turns * phaseGain / (8 * schedule.period() * cursor.step);
    double square = radians * radians;
    boolean worthIt = square * quality.information() > 8 && square > 0.03 * quality.error();
    return worthIt ? equalize(history) : quality;
  }

  private void learn() {
    equalizer.estimateSent(sent, doubt);
    int bins = band.blockBins();
    if (band.oversampling() > 1) {
      sent.copyTo(0, sent, bins, bins);
      System.arraycopy(doubt, 0, doubt, bins, bins);
    }
    due = channel.add(spectrum, sent, doubt);
  }

  /** Updates on leaving a block, so that the block is delivered as it was received. */
  @Override
  void leave() {
    if (!due) {
      return;
    }
    due = false;
    followDc();
    double elapsed = direction * channel.interval() * schedule.period();
    cursor.move(channel.update(cursor.interpolating));
    clock.follow(channel, noise, elapsed);

    sampler.tune(cursor.frequency);
    float[] power = channel.power();
    SPECTRA.weightedProduct(
        channel.response(), channel.response(), band.shape(), 0, band.size(), sums);
    noise =
        Math.max(LEAST_NOISE * sums.re / power.length, equalizer.revisedNoise(NOISE_MEMORY_CELLS));
    equalizer.setChannel(power, noise);
  }

  /** DC removal also takes a little of the signal, such as a pilot's line. This puts it back. */
  private void followDc() {
    int size = band.size();
    if (band.blockBins() > DC_LINE_BINS || Math.abs(cursor.frequency * cursor.step) > 0.3) {
      return;
    }
    // Leaves Y - H X in the spectrum.
    for (int bin = 0; bin < size; bin++) {
      sent.im[bin] = -sent.im[bin];
    }
    SPECTRA.multiplyConjugate(channel.response(), sent, matched, 0, size);
    SPECTRA.subtractScaled(spectrum, 1, band.shape(), matched, 0, size);
    sampler.dcResponse(cursor, cursor.step / band.oversampling(), window, window.length());
    transform(matched);
    double energy = matched.meanPower(0, size) * size;
    SAMPLES.correlate(spectrum, 0, matched, 0, size, sums);
    sampler.addDc(DC_GAIN * sums.re / energy, DC_GAIN * sums.im / energy);
  }

  private static int windowLength(Waveform waveform) {
    return waveform.blockSize() + (waveform.cyclicPrefix() ? 0 : waveform.guardLengths().get(0));
  }
}
