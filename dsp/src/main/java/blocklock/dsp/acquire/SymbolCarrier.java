package blocklock.dsp.acquire;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.channel.BlindEqualizer;
import blocklock.dsp.channel.Spectra;
import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockSchedule;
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
  private final PilotLine pilotLine;
  private final int blockSize;
  private final int guard;
  private final int order;
  private final boolean dense;
  private final boolean wholeCarriers;
  private final int segmentLength;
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
    pilotLine = new PilotLine(layout, spectra);
    Waveform waveform = layout.waveform();
    blockSize = waveform.blockSize();
    guard = layout.plan().schedule().shortestGuard();
    int period = blockSize + guard;
    order = waveform.constellation() == Constellation.BPSK ? 2 : 4;
    dense = waveform.constellation().levels() > 2;
    wholeCarriers = waveform.cyclicPrefix();
    int length = Integer.highestOneBit(Math.max(dense ? 4096 : 1024, 8 * period));
    segmentLength = length / period * period;
    lineFft = Fft.of(2 * length);
    blockFft = Fft.of(spectra.size());
    BlockSchedule schedule = layout.plan().schedule();
    powers = new Iq((int) schedule.start(capacity + schedule.cycleBlocks()));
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
    return placePilots(frequency, true);
  }

  /**
   * The same for a signal so weak that the phase of its symbols' powers slips. The pilots give
   * frequency and phase, which must then hold still over the spectra.
   */
  @Nullable FirstEstimate findWeak() {
    int blocks = spectra.count();
    raiseSymbols(blocks);
    double aliased = pilotLine.find(blind, findLine(blocks));
    double spacing = 1 / layout.plan().schedule().period();
    double frequency = aliased;
    double strongest = 0;
    for (double alias = aliased - spacing * Math.floor((aliased + range()) / spacing);
        alias <= range();
        alias += spacing) {
      double strength = line((int) Math.round(alias * order * lines.length));
      if (allowed(alias) && strength > strongest) {
        strongest = strength;
        frequency = alias;
      }
    }
    Arrays.fill(phases, 0);
    return placePilots(frequency, false);
  }

  /** With {@code followed}, the phases are right but for a turn that leaves the grid as it is. */
  private @Nullable FirstEstimate placePilots(double frequency, boolean followed) {
    int blocks = spectra.count();
    averageBlocks(blocks, frequency);
    int bestDelay = 0;
    int bestPattern = 0;
    double best = 0;
    int cycle = layout.plan().schedule().cycleBlocks();
    int firstInCycle = Math.floorMod(spectra.firstNumber(), cycle);
    int reach = Math.min(guard + 1, spectra.size() / 2);
    for (int delay = -reach; delay <= reach; delay++) {
      for (int pattern = firstInCycle; pattern < layout.plan().frameBlocks(); pattern += cycle) {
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
    double turns = Phasor.turns(pilotRe, pilotIm);
    double quarter = followed ? Math.rint(order * turns) / order : turns;
    settleResponse(frequency, bestDelay);
    int middle = blocks / 2;
    double phase = phases[middle] + quarter + frequency * time(middle);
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
    powers.clear(0, time(blocks));
    for (int block = 0; block < blocks; block++) {
      Iq cells = blind.equalize(block);
      for (int n = 0; n < blockSize; n++) {
        float re = cells.re[n] * cells.re[n] - cells.im[n] * cells.im[n];
        float im = 2 * cells.re[n] * cells.im[n];
        // QAM shows its phase in the corners. For PSK, large values are only noise.
        float weight = order == 2 ? 1 : dense ? -1 : -1 / (0.5f + (float) cells.power(n));
        powers.re[time(block) + n] = weight * (order == 2 ? re : re * re - im * im);
        powers.im[time(block) + n] = weight * (order == 2 ? im : 2 * re * im);
      }
    }
  }

  /** The carrier offset, in cycles per sample. Segments are short enough for it to drift. */
  private double findLine(int blocks) {
    int size = lines.length;
    Arrays.fill(lines, 0f);
    for (int first = 0; first < time(blocks); first += segmentLength) {
      segment.clear();
      powers.copyTo(first, segment, 0, Math.min(segmentLength, time(blocks) - first));
      lineFft.forward(segment, segment);
      SAMPLES.addEnergy(segment, 0, lines, 0, size);
    }
    double range = range();
    int best = 0;
    for (int bin = (int) (-range * order * size); bin <= range * order * size; bin++) {
      best = allowed((double) bin / (order * size)) && line(bin) > line(best) ? bin : best;
    }
    double bend = 2 * line(best) - line(best - 1) - line(best + 1);
    double between = bend > 0 ? (line(best + 1) - line(best - 1)) / (2 * bend) : 0;
    return (best + Math.max(-1, Math.min(1, between))) / (order * size);
  }

  private double range() {
    return Math.min(0.12, Acquisition.CARRIER_RANGE + 1.5 / blockSize);
  }

  /** A prefix has already given the offset but for whole carriers. */
  private boolean allowed(double frequency) {
    return !wholeCarriers || Math.abs(Phasor.wrap(frequency * blockSize)) < 0.12;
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
      for (int n = 0, at = time(block); n < blockSize; n++, at++) {
        re += powers.re[at] * tone.re[n] - powers.im[at] * tone.im[n];
        im += powers.re[at] * tone.im[n] + powers.im[at] * tone.re[n];
      }
      blockSums.set(block, re, im);
      phasor.set(-order * frequency * time(block)).turn(blockSums, block, blockSums, block);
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
      phasor.set(-phases[block] - frequency * time(block));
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

  /** The samples from the first block to another. */
  private int time(int block) {
    return spectra.position(block) - spectra.position(0);
  }

  private void setTone(double frequency) {
    for (int n = 0; n < tone.length(); n++) {
      phasor.set(frequency * n);
      tone.set(n, phasor.re, phasor.im);
    }
  }
}
