package blocklock.dsp.scan;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Kernels;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.Waveform.Guard;
import java.util.OptionalDouble;

/** Tells a single carrier from OFDM, and finds its symbol rate. */
final class Modulation {
  private static final int LINE_BINS = 8192;
  private static final int MOST_CARRIERS = 32;
  private static final int CARRIER_SAMPLES = 1 << 16;

  private Modulation() {}

  /**
   * OFDM is Gaussian in time and steady on each carrier, and a single carrier the other way round,
   * or it has a boosted symbol. Clipping and preambles steady OFDM in time too, but by less.
   */
  static boolean isSingleCarrier(Iq samples, Finding found, double coherence, Band band) {
    int guard = (int) Math.ceil(found.period() - found.blockSize());
    int blocks = found.grid().guardStarts().length;
    double share = found.contrast();
    double inTime = steadiness(samples, found, coherence);
    double[] profile = found.grid().fold(Series.power(samples, 1).re);
    return (inTime > 0.12 * share * share
            && (found.guard() == Guard.ZP || inTime > carrierSteadiness(samples, found, band)))
        || lonePeak(profile, guard) > 0.8 * share + 12 / Math.sqrt(blocks);
  }

  /**
   * How far the blocks' kurtosis surely lies below a Gaussian's 2. A constant envelope gives the
   * square of its share of the power.
   */
  static double steadiness(Iq samples, Finding found, double coherence) {
    float[] power = Series.power(samples, 1).re;
    int guard = (int) Math.ceil(found.period() - found.blockSize());
    int half = (int) (found.blockSize() - 1) / 2;
    double squares = 0;
    double products = 0;
    for (int start : found.grid().guardStarts()) {
      int from = Math.min(start + guard, power.length - 2 * half);
      for (int n = from; n < from + 2 * half; n++) {
        squares += power[n] * power[n] / (2 * half);
      }
      // Each block is its own measure of power, so that bursts and fading do not count.
      products += Series.mean(power, from, half) * Series.mean(power, from + half, half);
    }
    int blocks = found.grid().guardStarts().length;
    return 2 - squares / products - 8 / Math.sqrt(blocks * found.blockSize() / coherence);
  }

  /**
   * About the same measure for the carriers of a prefixed signal, which no channel changes. If a
   * and b are a carrier's powers in two blocks in a row, |a - b| / (a + b) has a mean of 1/2 for
   * Gaussian cells. It is 0.39 for 64-QAM, whose kurtosis is 1.38, and above 1/2 where some cells
   * are empty.
   */
  private static double carrierSteadiness(Iq samples, Finding found, Band band) {
    int size = (int) Math.round(found.blockSize());
    int[] starts = found.grid().guardStarts();
    int blocks = Math.min(starts.length, Math.max(16, CARRIER_SAMPLES / size));
    int first = (starts.length - blocks) / 2;
    int lead = (int) (0.75 * (found.period() - size));
    double inBand = 0.8 * band.width() * found.blockSize();
    int carriers = (int) Math.max(1, Math.min(MOST_CARRIERS, inBand));
    Iq wave = new Iq(size);
    Phasor phasor = new Phasor();
    Sums sums = new Sums();
    double total = 0;
    for (int carrier = 0; carrier < carriers; carrier++) {
      double near = band.centre() * found.blockSize() + inBand * ((carrier + 0.5) / carriers - 0.5);
      double frequency = (Math.rint(near - found.turns()) + found.turns()) / found.blockSize();
      for (int n = 0; n < size; n++) {
        phasor.set(frequency * n);
        wave.set(n, phasor.re, phasor.im);
      }
      double before = 0;
      for (int block = 0; block < blocks; block++) {
        int from = Math.min(starts[first + block] + lead, samples.length() - size);
        Kernels.SAMPLES.correlate(samples, from, wave, 0, size, sums);
        double power = sums.re * sums.re + sums.im * sums.im + Double.MIN_NORMAL;
        total += block == 0 ? 0 : Math.abs(power - before) / (power + before);
        before = power;
      }
    }
    return 5.6 * Math.abs(0.5 - total / carriers / Math.max(1, blocks - 1));
  }

  /** How far the highest power stands above all but its own copy: pilots make many peaks. */
  private static double lonePeak(double[] profile, int guard) {
    int top = 0;
    for (int i = 0; i < profile.length; i++) {
      top = profile[i] > profile[top] ? i : top;
    }
    int near = Math.min(guard + profile.length / 16, profile.length / 3);
    double rival = 0;
    for (int away = near; away <= profile.length - near; away++) {
      rival = Math.max(rival, profile[(top + away) % profile.length]);
    }
    return profile[top] / rival - 1;
  }

  /** Pulses make the power ripple at the symbol rate: a line that its neighbours do not share. */
  static OptionalDouble symbolRate(Iq samples, double period, Band band) {
    int size = Math.min(LINE_BINS, Integer.highestOneBit(samples.length() / 8));
    Spectrum spectrum = Spectrum.smooth(Series.power(samples, 1), size);
    double neighbour = Math.max(1 / period, 4.0 / size);
    double bestRatio = 2 + 12 / Math.sqrt(spectrum.segments());
    OptionalDouble best = OptionalDouble.empty();
    for (int bin = (int) (0.45 * band.width() * size);
        bin < Math.min(0.85, 1.6 * band.width()) * size;
        bin++) {
      double rate = (double) bin / size;
      // Training makes a row of lines, whose aliases could pass for the symbol rate.
      double beside =
          rate > 0.7 ? Math.max(spectrum.at((1 - rate) / 2), spectrum.at((1 - rate) * 2 / 3)) : 0;
      for (int away : new int[] {-3, -2, -1, 1, 2, 3}) {
        beside = Math.max(beside, spectrum.at(rate + away * neighbour));
      }
      double ratio = spectrum.at(rate) / beside;
      if (ratio > bestRatio
          && spectrum.at(rate)
              >= Math.max(spectrum.at(rate - 1.0 / size), spectrum.at(rate + 1.0 / size))) {
        bestRatio = ratio;
        best = OptionalDouble.of(peak(spectrum, bin));
      }
    }
    if (best.isEmpty()) {
      return best;
    }
    // Below two samples a symbol the line is aliased; the band says which it is.
    double rate = best.getAsDouble();
    double expected = band.width() / 1.15;
    return OptionalDouble.of(
        Math.abs(rate - expected) < Math.abs(1 - rate - expected) ? rate : 1 - rate);
  }

  private static double peak(Spectrum spectrum, int bin) {
    double step = 1.0 / spectrum.size();
    double below = Math.log(spectrum.at((bin - 1) * step));
    double at = Math.log(spectrum.at(bin * step));
    double above = Math.log(spectrum.at((bin + 1) * step));
    return (bin + 0.5 * (below - above) / (below - 2 * at + above)) * step;
  }
}
