package blocklock.dsp.scan;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A prefixed signal among other signals, whose power the spectrum cannot tell from its own. Only
 * within its own band does the prefix match the block's end with one phase. Neighbours of the same
 * kind match with other phases, and so also move the peak that gives the block's size.
 *
 * @param found the finding, measured in that band alone
 */
record SharedBand(Finding found, Band band) {
  private static final int LEAST_BINS = 32;
  private static final int MOST_BINS = 256;

  /** The match must stand so many standard deviations above 0 to show edges. */
  private static final double DEVIATIONS = 5;

  /** Noise beside a signal that matches this well is weaker than the signal. */
  private static final double CLEAR_MATCH = 0.5;

  /** Empty unless other signals hold much of the power, outside a band that is plain to see. */
  static Optional<SharedBand> of(Iq samples, Finding found) {
    int lag = (int) Math.round(found.blockSize());
    int size = Math.min(MOST_BINS, Integer.highestOneBit((int) found.period() - lag));
    if (size < LEAST_BINS) {
      return Optional.empty();
    }
    double[] power = new double[size];
    Iq match = crossSpectrum(samples, found, lag, power);
    double excess = straighten(match);
    double[] sizes = new double[size];
    Arrays.setAll(sizes, bin -> Math.sqrt(match.power(bin)));
    double top = Series.quantile(sizes, 0.9);
    // Of several that match, the one at the centre is the one that was tuned to.
    double[] smooth = Series.smoothCircle(sizes, 2);
    int anchor =
        smooth[0] > top / 3
            ? 0
            : IntStream.range(0, size).reduce(0, (a, b) -> smooth[b] > smooth[a] ? b : a);
    double turns = turnsAbout(match, anchor, 2);
    Phasor phase = new Phasor().set(turns);
    double[] along = new double[size];
    Arrays.setAll(along, bin -> match.re[bin] * phase.re + match.im[bin] * phase.im);
    Band own = Band.around(along, smooth[anchor] / 3);
    int[] outside =
        IntStream.range(0, size)
            .filter(b -> Math.abs(Phasor.wrap((double) b / size - own.centre())) > own.width() / 2)
            .toArray();
    double others = Arrays.stream(outside).mapToDouble(bin -> power[bin]).sum();
    double othersAlong =
        Arrays.stream(outside).mapToDouble(b -> along[b] * power[b]).sum() / others;
    double othersMatch =
        Arrays.stream(outside).mapToDouble(b -> sizes[b] * power[b]).sum() / others;
    boolean shared =
        top > DEVIATIONS / Math.sqrt(found.grid().guardStarts().length)
            && others > Math.max(0.3, 0.5 * (1 - own.width())) * Arrays.stream(power).sum()
            && othersAlong < top / 4
            && (top > CLEAR_MATCH || othersMatch > top / 2);
    if (!shared) {
      return Optional.empty();
    }
    int middle = (int) Math.round(own.centre() * size);
    // The phase was straightened about 0, where it is the carrier's turn over the true block.
    double ownTurns = turnsAbout(match, middle, (int) (0.4 * own.width() * size));
    Finding alone =
        new Finding(
            found.guard(), found.comb(), found.grid(), lag + excess, found.contrast(), ownTurns);
    return Optional.of(new SharedBand(alone, own));
  }

  /** In each bin, how the prefixes match the blocks' ends, as a share of the bin's power. */
  private static Iq crossSpectrum(Iq samples, Finding found, int lag, double[] power) {
    int size = power.length;
    Fft fft = Fft.of(size);
    Iq prefix = new Iq(size);
    Iq end = new Iq(size);
    Iq cross = new Iq(size);
    int spare = (int) found.period() - lag - size;
    for (int start : found.grid().guardStarts()) {
      int from = Math.min(start + spare / 2, samples.length() - lag - size);
      transform(samples, from, fft, prefix);
      transform(samples, from + lag, fft, end);
      for (int bin = 0; bin < size; bin++) {
        cross.re[bin] += end.re[bin] * prefix.re[bin] + end.im[bin] * prefix.im[bin];
        cross.im[bin] += end.im[bin] * prefix.re[bin] - end.re[bin] * prefix.im[bin];
        power[bin] += (prefix.power(bin) + end.power(bin)) / 2;
      }
    }
    // An empty bin holds only what leaks from the others, which would match as well as they do.
    double empty = 0.03 * Arrays.stream(power).average().orElseThrow();
    for (int bin = 0; bin < size; bin++) {
      Series.scale(cross, bin, 1 / (power[bin] + empty));
    }
    return cross;
  }

  /**
   * Takes out the slope of the phase, and returns the samples by which it says that the block is
   * longer than the lag. A median passes over the steps between signals.
   */
  private static double straighten(Iq match) {
    int size = match.length();
    int apart = size / 16;
    Iq steps = Series.lagProduct(match, apart, 1);
    double[] weights = IntStream.range(0, steps.length()).mapToDouble(steps::power).toArray();
    double least = Series.quantile(weights, 0.9) / 16;
    double[] turns =
        IntStream.range(0, steps.length())
            .filter(bin -> weights[bin] >= least)
            .mapToDouble(bin -> Phasor.turns(steps.re[bin], steps.im[bin]))
            .toArray();
    double excess = turns.length == 0 ? 0 : -Series.quantile(turns, 0.5) * size / apart;
    Phasor phasor = new Phasor();
    for (int bin = 0; bin < size; bin++) {
      phasor.set(excess * Phasor.wrap((double) bin / size)).turn(match, bin, match, bin);
    }
    return excess;
  }

  private static double turnsAbout(Iq match, int middle, int reach) {
    double re = 0;
    double im = 0;
    for (int bin = middle - reach; bin <= middle + reach; bin++) {
      re += match.re[Math.floorMod(bin, match.length())];
      im += match.im[Math.floorMod(bin, match.length())];
    }
    return Phasor.turns(re, im);
  }

  private static void transform(Iq samples, int from, Fft fft, Iq out) {
    samples.copyTo(from, out, 0, fft.size());
    Phasor phasor = new Phasor();
    for (int i = 0; i < fft.size(); i++) {
      Series.scale(out, i, phasor.set((i + 0.5) / (2 * fft.size())).im);
    }
    fft.forward(out, out);
  }
}
