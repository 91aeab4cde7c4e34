package blocklock.dsp.scan;

import blocklock.dsp.kernel.Iq;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;

/**
 * Looks for a train of pulses in a series, over an octave of periods. Segments of a few dozen
 * periods add in power, so bursts, frames and clock drift need not keep the pulses in step.
 */
final class CombSearch {
  /** Fewer periods than this show no rhythm. */
  static final int FEWEST_PERIODS = 5;

  private static final int PERIODS_PER_SEGMENT = 32;
  private static final int MAX_HARMONICS = 64;

  /** The most independent values that the floor beside a line is trusted to have. */
  private static final double MOST_FLOOR_VALUES = 12;

  private final double[] cumulative;
  private final Spectrum spectrum;
  private final int step;
  private final boolean complex;
  private final double longest;

  /** Long periods need no more than about a hundred points each. */
  static int step(int shortestPeriod) {
    return Math.max(1, shortestPeriod / MAX_HARMONICS);
  }

  /** Each value of {@code series} stands for {@link #step} samples. */
  CombSearch(Iq series, int shortestPeriod, boolean complex) {
    this.complex = complex;
    step = step(shortestPeriod);
    spectrum = Spectrum.sharp(series, PERIODS_PER_SEGMENT * shortestPeriod / step);
    cumulative = spectrum.power().clone();
    for (int bin = 1; bin < cumulative.length; bin++) {
      cumulative[bin] += cumulative[bin - 1];
    }
    longest = (double) series.length() * step / FEWEST_PERIODS;
  }

  /** The strongest significant comb with a period in the range. */
  Optional<Comb> best(double from, double to, DoubleUnaryOperator dutyOfPeriod) {
    Optional<Comb> best = Optional.empty();
    for (double period = from; period <= Math.min(to, longest); ) {
      Comb comb = measure(period, dutyOfPeriod.applyAsDouble(period));
      if (comb.significant() && (best.isEmpty() || comb.strength() > best.get().strength())) {
        best = Optional.of(comb);
      }
      period += comb.precision() / 3;
    }
    return best;
  }

  Comb measure(double period, double duty) {
    double spacing = step / period;
    int harmonics = (int) Math.max(1, Math.min(Math.min(MAX_HARMONICS, 0.8 / duty), 0.5 / spacing));
    double blocks = spectrum.segmentLength() * spacing;
    double clearance = Math.min(0.3, Math.max(0.1, 1.3 / blocks));
    double lines = 0;
    double floors = Double.MIN_NORMAL;
    double squaredFloors = Double.MIN_NORMAL;
    double squaredWeights = 0;
    for (int harmonic = complex ? -harmonics : 1; harmonic <= harmonics; harmonic++) {
      if (harmonic == 0) {
        continue;
      }
      double amplitude = Series.sinc(harmonic * duty);
      double weight = amplitude * amplitude;
      double below = mean((harmonic - 0.5) * spacing, (harmonic - clearance) * spacing);
      double above = mean((harmonic + clearance) * spacing, (harmonic + 0.5) * spacing);
      double floor = weight * (below + above) / 2;
      lines += weight * spectrum.at(harmonic * spacing);
      floors += floor;
      squaredFloors += floor * floor;
      squaredWeights += weight * weight;
    }
    double lineCount = floors * floors / squaredFloors;
    double ratio = Math.max(1, lines / floors);
    return new Comb(
        period,
        duty,
        (lines - floors) / Math.sqrt(squaredWeights),
        evidence(
            ratio,
            lineCount * spectrum.segments(),
            Math.min(MOST_FLOOR_VALUES, (1 - 2 * clearance) * blocks)),
        Math.sqrt(Math.max(0, lines - floors) / squaredWeights) / duty,
        period / blocks / harmonics);
  }

  /** The mean power over a short range of frequencies on one side of 0. */
  private double mean(double from, double to) {
    int size = cumulative.length;
    int first = (int) Math.floor(from * size) & (size - 1);
    int last = Math.min(size - 1, first + Math.max(1, (int) ((to - from) * size)));
    return (cumulative[last] - cumulative[first]) / Math.max(1, last - first);
  }

  /** Chernoff's bound on the ratio of two means of exponential values. */
  private static double evidence(double ratio, double lineValues, double floorValuesEach) {
    double all = 1 + floorValuesEach;
    return lineValues * (all * Math.log((ratio + floorValuesEach) / all) - Math.log(ratio));
  }
}
