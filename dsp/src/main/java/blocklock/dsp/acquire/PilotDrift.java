package blocklock.dsp.acquire;

import blocklock.dsp.channel.Spectra;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import java.util.Arrays;

/**
 * Measures how OFDM pilots turn from block to block: all alike with a carrier offset, and in
 * proportion to their carrier with a clock error. Each lag's result unwraps the next, longer one's.
 */
final class PilotDrift {
  /** The spread of clock errors expected at the outset. */
  private static final double CLOCK_SPREAD = 1e-4;

  private static final int FREQUENCY_LAGS = 16;

  private final BlockLayout layout;
  private final int size;
  private final double period;
  private final int[] bins;
  private final Iq[] known;
  private final Iq products;
  private final double[] weights;
  private final double[] energies;
  private final Phasor phasor = new Phasor();
  private double re;
  private double im;
  private double frequency;
  private double stretch;
  private double stretchSpread;

  PilotDrift(BlockLayout layout, double period) {
    this.layout = layout;
    this.period = period;
    size = layout.waveform().blockSize();
    var pilots = layout.waveform().pilots();
    bins = pilots.stream().mapToInt(p -> Math.floorMod(p.position(), size)).distinct().toArray();
    known = new Iq[layout.waveform().pilotPeriod()];
    Arrays.setAll(known, unused -> new Iq(size));
    pilots.forEach(p -> known[p.block()].set(Math.floorMod(p.position(), size), p.re(), p.im()));
    products = new Iq(size);
    weights = new double[size];
    energies = new double[size];
  }

  void measure(Spectra spectra, int first, int shortestLag, int longestLag) {
    frequency = 0;
    stretch = 0;
    stretchSpread = CLOCK_SPREAD;
    int longest = Math.min(longestLag, spectra.count() / 2) / known.length * known.length;
    for (int lag = shortestLag;
        ;
        lag = Math.min(longest, known.length * (3 * lag / known.length + 1))) {
      gather(spectra, first, lag);
      fitSlope(lag * period);
      if (lag == shortestLag || lag <= FREQUENCY_LAGS) {
        frequency += Phasor.wrap(Phasor.turns(re, im) - frequency * lag * period) / (lag * period);
      }
      if (lag >= longest) {
        return;
      }
    }
  }

  /** The carrier offset left, in cycles per sample. */
  double frequency() {
    return frequency;
  }

  /** The clock error as a share, or 0 if it may well be that. */
  double stretch() {
    return Math.abs(stretch) > 3.5 * stretchSpread ? stretch : 0;
  }

  private void gather(Spectra spectra, int first, int lag) {
    products.clear();
    Arrays.fill(weights, 0);
    Arrays.fill(energies, 0);
    for (int block = 0; block + lag < spectra.count(); block++) {
      Iq early = spectra.get(block);
      Iq late = spectra.get(block + lag);
      Iq p = known[(first + block) % known.length];
      Iq q = known[(first + block + lag) % known.length];
      for (int bin : layout.pilotIndexes(first + block)) {
        double sentRe = p.re[bin] * q.re[bin] + p.im[bin] * q.im[bin];
        double sentIm = p.im[bin] * q.re[bin] - p.re[bin] * q.im[bin];
        double seenRe = late.re[bin] * early.re[bin] + late.im[bin] * early.im[bin];
        double seenIm = late.im[bin] * early.re[bin] - late.re[bin] * early.im[bin];
        products.re[bin] += (float) (seenRe * sentRe - seenIm * sentIm);
        products.im[bin] += (float) (seenRe * sentIm + seenIm * sentRe);
        energies[bin] += (early.power(bin) * q.power(bin) + late.power(bin) * p.power(bin)) / 2;
        weights[bin] += q.power(bin) > 0 ? 1 : 0;
      }
    }
    for (int bin : bins) {
      // The inverse variance of the product's angle in radians.
      double coherence =
          Math.min(
              0.999, products.power(bin) / (energies[bin] * energies[bin] + Double.MIN_NORMAL));
      weights[bin] *= 2 * coherence / (1 - coherence);
    }
  }

  /**
   * Searches the range still open, then fits by least squares. Leaves the common turn in re, im.
   */
  private void fitSlope(double distance) {
    double grid = 0.2 / distance;
    int steps = (int) (3 * stretchSpread / grid);
    double best = stretch;
    double highest = 0;
    for (int step = -steps; step <= steps; step++) {
      double strength = sum((stretch + step * grid) * distance);
      best = strength > highest ? stretch + step * grid : best;
      highest = Math.max(highest, strength);
    }
    sum(best * distance);
    double common = Phasor.turns(re, im);
    double total = Double.MIN_NORMAL;
    double meanCycles = 0;
    for (int bin : bins) {
      total += weights[bin];
      meanCycles += weights[bin] * cycles(bin);
    }
    meanCycles /= total;
    double information = 1 / (CLOCK_SPREAD * CLOCK_SPREAD);
    double pull = -best * information;
    for (int bin : bins) {
      double turns =
          Phasor.turns(products.re[bin], products.im[bin]) + cycles(bin) * best * distance;
      double lever = -2 * Math.PI * (cycles(bin) - meanCycles) * distance;
      pull += weights[bin] * lever * 2 * Math.PI * Phasor.wrap(turns - common);
      information += weights[bin] * lever * lever;
    }
    stretch = best + pull / information;
    stretchSpread = 1 / Math.sqrt(information);
    sum(stretch * distance);
  }

  /** Adds up the products with a delay undone, and returns the power of the sum. */
  private double sum(double delay) {
    re = 0;
    im = 0;
    for (int bin : bins) {
      phasor.set(cycles(bin) * delay);
      re += products.re[bin] * phasor.re - products.im[bin] * phasor.im;
      im += products.re[bin] * phasor.im + products.im[bin] * phasor.re;
    }
    return re * re + im * im;
  }

  private double cycles(int bin) {
    return (double) BlockLayout.carrier(bin, size) / size;
  }
}
