package blocklock.dsp.acquire;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.channel.BlindEqualizer;
import blocklock.dsp.channel.Spectra;
import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds the carrier of blindly equalized symbols from the line in their fourth power (for BPSK,
 * their square), and then the quarter turn, the delay and the pilot pattern's phase from the
 * pilots.
 */
final class SymbolCarrier {
  /** The pilots must come out at this share of their size. */
  private static final double LEAST_PILOT_GAIN = 0.4;

  private final BlockLayout layout;
  private final Spectra spectra;
  private final BlindEqualizer blind;
  private final int blockSize;
  private final int guard;
  private final int period;
  private final int order;
  private final boolean dense;
  private final boolean wholeCarriers;
  private final int segmentBlocks;
  private final Fft lineFft;
  private final Fft blockFft;
  private final Iq powers;
  private final Iq segment;
  private final float[] lines;
  private final Iq blockSums;
  private final double[] phases;
  private final Iq[] means;
  private final Iq tone;
  private final Iq taps;
  private final Iq response;
  private final Phasor phasor = new Phasor();
  private double pilotRe;
  private double pilotIm;

  SymbolCarrier(BlockLayout layout, Spectra spectra, BlindEqualizer blind, int capacity) {
    this.layout = layout;
    this.spectra = spectra;
    this.blind = blind;
    Waveform waveform = layout.waveform();
    blockSize = waveform.blockSize();
    guard = waveform.guardLengths().get(0);
    period = blockSize + guard;
    order = waveform.constellation() == Constellation.BPSK ? 2 : 4;
    dense = waveform.constellation().levels() > 2;
    wholeCarriers = waveform.cyclicPrefix();
    int length = Integer.highestOneBit(Math.max(dense ? 4096 : 1024, 8 * period));
    segmentBlocks = length / period;
    lineFft = Fft.of(2 * length);
    blockFft = Fft.of(spectra.size());
    powers = new Iq(capacity * period);
    segment = new Iq(2 * length);
    lines = new float[2 * length];
    blockSums = new Iq(capacity);
    phases = new double[capacity];
    means = new Iq[waveform.pilotPeriod()];
    Arrays.setAll(means, unused -> new Iq(spectra.size()));
    tone = new Iq(spectra.size());
    taps = new Iq(spectra.size());
    response = new Iq(spectra.size());
  }

  /** Returns a start for the tracker in the middle of the spectra, or null if no pilots show. */
  @Nullable FirstEstimate find() {
    int blocks = spectra.count();
    raiseSymbols(blocks);
    double frequency = findLine(blocks);
    followPhase(blocks, frequency);
    averageBlocks(blocks, frequency);
    int bestDelay = 0;
    int bestPattern = 0;
    double best = 0;
    int reach = Math.min(guard + 1, spectra.size() / 2);
    for (int delay = -reach; delay <= reach; delay++) {
      for (int pattern = 0; pattern < means.length; pattern++) {
        double gain = pilotGain(delay, pattern) * means.length / blocks;
        if (gain > best) {
          best = gain;
          bestDelay = delay;
          bestPattern = pattern;
        }
      }
    }
    if (best < LEAST_PILOT_GAIN) {
      return null;
    }
    pilotGain(bestDelay, bestPattern);
    double quarter = Math.rint(order * Phasor.turns(pilotRe, pilotIm)) / order;
    settleResponse(frequency, bestDelay);
    int middle = blocks / 2;
    double phase = phases[middle] + quarter + frequency * middle * period;
    return new FirstEstimate(
        spectra.position(middle),
        bestPattern + middle,
        phase,
        frequency,
        response,
        blind.noise(),
        false);
  }

  /** Lays out the symbols' powers at their true times, with zeros in the guards. */
  private void raiseSymbols(int blocks) {
    for (int block = 0; block < blocks; block++) {
      Iq cells = blind.equalize(block);
      for (int n = 0; n < blockSize; n++) {
        float re = cells.re[n] * cells.re[n] - cells.im[n] * cells.im[n];
        float im = 2 * cells.re[n] * cells.im[n];
        // QAM shows its phase in the corners. For PSK, large values are only noise.
        float weight = order == 2 ? 1 : dense ? -1 : -1 / (0.5f + (float) cells.power(n));
        powers.re[block * period + n] = weight * (order == 2 ? re : re * re - im * im);
        powers.im[block * period + n] = weight * (order == 2 ? im : 2 * re * im);
      }
    }
  }

  /** The carrier offset, in cycles per sample. Segments are short enough for it to drift. */
  private double findLine(int blocks) {
    int size = lines.length;
    Arrays.fill(lines, 0f);
    for (int first = 0; first < blocks; first += segmentBlocks) {
      segment.clear();
      powers.copyTo(first * period, segment, 0, Math.min(segmentBlocks, blocks - first) * period);
      lineFft.forward(segment, segment);
      SAMPLES.addEnergy(segment, 0, lines, 0, size);
    }
    double range = Math.min(0.12, Acquisition.CARRIER_RANGE + 1.5 / blockSize);
    int best = 0;
    for (int bin = (int) (-range * order * size); bin <= range * order * size; bin++) {
      double carriers = (double) bin * blockSize / (order * size);
      boolean allowed = !wholeCarriers || Math.abs(Phasor.wrap(carriers)) < 0.12;
      best = allowed && line(bin) > line(best) ? bin : best;
    }
    double bend = 2 * line(best) - line(best - 1) - line(best + 1);
    double between = bend > 0 ? (line(best + 1) - line(best - 1)) / (2 * bend) : 0;
    return (best + Math.max(-1, Math.min(1, between))) / (order * size);
  }

  private double line(int bin) {
    return Math.sqrt(lines[Math.floorMod(bin, lines.length)]);
  }

  /** What is left of the phase in each block, smoothed and unwrapped. */
  private void followPhase(int blocks, double frequency) {
    setTone(-order * frequency);
    for (int block = 0; block < blocks; block++) {
      double re = 0;
      double im = 0;
      for (int n = 0, at = block * period; n < blockSize; n++, at++) {
        re += powers.re[at] * tone.re[n] - powers.im[at] * tone.im[n];
        im += powers.re[at] * tone.im[n] + powers.im[at] * tone.re[n];
      }
      blockSums.set(block, re, im);
      phasor.set(-order * frequency * block * period).turn(blockSums, block, blockSums, block);
    }
    int reach = (dense ? 768 : 192) / blockSize;
    double phase = 0;
    for (int block = 0; block < blocks; block++) {
      double re = 0;
      double im = 0;
      for (int near = Math.max(0, block - reach);
          near <= Math.min(blocks - 1, block + reach);
          near++) {
        re += blockSums.re[near];
        im += blockSums.im[near];
      }
      phase += Phasor.wrap(Phasor.turns(re, im) - order * phase) / order;
      phases[block] = phase;
    }
  }

  /** Sums each cell over the blocks at one place in the pattern: data fades out, pilots stay. */
  private void averageBlocks(int blocks, double frequency) {
    setTone(-frequency);
    for (Iq mean : means) {
      mean.clear();
    }
    for (int block = 0; block < blocks; block++) {
      Iq cells = blind.equalize(block);
      Iq mean = means[block % means.length];
      phasor.set(-phases[block] - frequency * block * period);
      for (int n = 0; n < cells.length(); n++) {
        double re = tone.re[n] * phasor.re - tone.im[n] * phasor.im;
        double im = tone.re[n] * phasor.im + tone.im[n] * phasor.re;
        mean.re[n] += (float) (cells.re[n] * re - cells.im[n] * im);
        mean.im[n] += (float) (cells.re[n] * im + cells.im[n] * re);
      }
    }
  }

  private double pilotGain(int delay, int pattern) {
    pilotRe = 0;
    pilotIm = 0;
    double energy = 0;
    for (int place = 0; place < means.length; place++) {
      int[] positions = layout.pilotIndexes(pattern + place);
      Iq known = layout.pilotValues(pattern + place);
      for (int i = 0; i < positions.length; i++) {
        int n = Math.floorMod(positions[i] + delay, spectra.size());
        pilotRe += means[place].re[n] * known.re[i] + means[place].im[n] * known.im[i];
        pilotIm += means[place].im[n] * known.re[i] - means[place].re[n] * known.im[i];
        energy += known.power(i);
      }
    }
    return Math.hypot(pilotRe, pilotIm) / energy;
  }

  /** Takes the carrier out of the blind taps, which had turned with it, and delays them. */
  private void settleResponse(double frequency, int delay) {
    int size = spectra.size();
    blockFft.inverse(blind.response(), taps);
    for (int tap = (guard - size) / 2, done = 0; done < size; tap++, done++) {
      phasor.set(-frequency * tap);
      phasor.re /= size;
      phasor.im /= size;
      phasor.turn(taps, Math.floorMod(tap, size), response, Math.floorMod(tap + delay, size));
    }
    blockFft.forward(response, response);
  }

  private void setTone(double frequency) {
    for (int n = 0; n < tone.length(); n++) {
      phasor.set(frequency * n);
      tone.set(n, phasor.re, phasor.im);
    }
  }
}
