package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import java.util.Arrays;

/**
 * Measures a channel's mean power by delay from the columns of its pilots, and gives the
 * correlation across carriers that a Wiener filter should assume. Columns cannot tell delays apart
 * that differ by their alias period, so paths are taken to lie within half of it of a centre.
 */
final class DelaySpread {
  private static final int MEMORY = 12;

  /** Noise alone passes this multiple of its mean at 2% of delays, at no great cost. */
  private static final double FILTERED = 4;

  /** It passes this one at 1 delay in 20,000, so what does is a path. */
  private static final double SURE = 10;

  /** The filter allows for paths anywhere with this share of the columns' noise. */
  private static final double ANYWHERE = 0.05;

  /** Paths with less than this share of the strongest one's power do not move the centre. */
  private static final double FAINT = 1e-3;

  /**
   * Nor do those more than this many guards from it. Combs that disagree give ghosts far off, which
   * would draw the centre away until real paths wrapped around.
   */
  private static final double NEAR_GUARDS = 1.5;

  private final int size;
  private final int guard;
  private final int span;
  private final Fft fft;
  private final Iq taps;
  private final Iq correlation;
  private final float[] profile;
  private final float[] paths;
  private final DelayProfile placement;

  /** The variance, in samples², that the window alone gives a path. */
  private double blur;

  private double floor;
  private double columnNoise;
  private int measurements;
  private int centre;
  private double firstPath;
  private double spread = Double.NaN;

  DelaySpread(Band band, int guard, double aliasPeriod) {
    this.guard = guard;
    size = band.size();
    span = (int) aliasPeriod;
    fft = Fft.of(size);
    taps = new Iq(size);
    correlation = new Iq(size);
    profile = new float[size];
    paths = new float[size];
    placement = new DelayProfile(band, guard);
  }

  /** A Hann window over columns, each weighted by the carriers that it stands for. */
  static float[] window(int[] carriers) {
    int last = carriers.length - 1;
    double step = (double) (carriers[last] - carriers[0]) / last;
    double width = carriers[last] - carriers[0] + 2 * step;
    float[] window = new float[carriers.length];
    for (int i = 0; i <= last; i++) {
      double share = i == 0 || i == last ? step : (carriers[i + 1] - carriers[i - 1]) / 2.0;
      double sine = Math.sin(Math.PI * (carriers[i] - carriers[0] + step) / width);
      window[i] = (float) (2 * share * sine * sine / width);
    }
    return window;
  }

  /** Forgets all, and expects paths about this delay. */
  void start(int expectedCentre) {
    centre = expectedCentre;
    firstPath = centre;
    measurements = 0;
    Arrays.fill(profile, 0f);
    floor = 0;
    columnNoise = 0;
  }

  /** Adds the channel at a port's columns, each of which holds noise of this variance. */
  void add(Iq columns, int[] carriers, float[] window, double noise) {
    taps.clear();
    double squares = 0;
    for (int i = 0; i < carriers.length; i++) {
      int bin = carriers[i] < 0 ? carriers[i] + size : carriers[i];
      taps.re[bin] = columns.re[i] * window[i];
      taps.im[bin] = columns.im[i] * window[i];
      squares += window[i] * window[i];
    }
    fft.inverse(taps, taps);
    measurements = Math.min(measurements + 1, MEMORY);
    float share = 1f / measurements;
    for (int delay = 0; delay < size; delay++) {
      float power = taps.re[delay] * taps.re[delay] + taps.im[delay] * taps.im[delay];
      profile[delay] += share * (power - profile[delay]);
    }
    floor += share * (noise * squares - floor);
    columnNoise += share * (noise - columnNoise);
    double resolution = (double) size / (carriers[carriers.length - 1] - carriers[0]);
    blur = resolution * resolution / 3;
  }

  /** Finds the paths, and returns how many samples later the window should start. */
  int locate() {
    Arrays.fill(paths, 0f);
    float strongest = 0;
    int main = centre;
    for (int delay = first(); delay < first() + span; delay++) {
      float power = profile[index(delay)];
      paths[index(delay)] = power > SURE * floor ? power : 0;
      main = paths[index(delay)] > strongest ? delay : main;
      strongest = Math.max(strongest, paths[index(delay)]);
    }
    if (!(strongest > 0)) {
      return 0;
    }
    double total = 0;
    double mean = 0;
    double square = 0;
    int earliest = Integer.MAX_VALUE;
    int latest = 0;
    for (int delay = first(); delay < first() + span; delay++) {
      double power = paths[index(delay)];
      if (power > FAINT * strongest) {
        if (Math.abs(delay - main) <= NEAR_GUARDS * guard) {
          earliest = Math.min(earliest, delay);
          latest = delay;
        }
        total += power;
        mean += power * delay;
        square += power * delay * delay;
      }
    }
    spread = Math.sqrt(Math.max(0, square / total - mean * mean / (total * total) - blur));
    centre = (earliest + latest) / 2;
    placement.measure(paths);
    firstPath = placement.firstPath();
    return placement.bestShift();
  }

  /** The delay of the first path when the paths were last located. */
  double firstPath() {
    return firstPath;
  }

  /** Allows for windows that start {@code shift} samples later from now on. */
  void shift(int shift) {
    for (int delay = 0; delay < size; delay++) {
      paths[delay] = profile[index(delay + shift)];
    }
    System.arraycopy(paths, 0, profile, 0, size);
    centre -= shift;
    firstPath -= shift;
  }

  /** Works out the correlation for a channel of this mean power. */
  void revise(double power) {
    taps.clear();
    double total = 0;
    for (int delay = first(); delay < first() + span; delay++) {
      double excess = profile[index(delay)] - floor;
      taps.re[index(delay)] = excess > (FILTERED - 1) * floor ? (float) excess : 0;
      total += taps.re[index(delay)];
    }
    int reach = Math.min(span / 2 - 1, guard / 2 + 1);
    double scale = total > 0 ? power / total : 0;
    double anywhere = (total > 0 ? ANYWHERE * columnNoise : power) / (2 * reach + 1);
    SPECTRA.blend(taps, (float) scale, taps, 0, 0, 0, size);
    for (int delay = centre - reach; delay <= centre + reach; delay++) {
      taps.re[index(delay)] += (float) anywhere;
    }
    fft.forward(taps, correlation);
  }

  /** {@code E[H(k + apart) conj(H(k))]}, at the index {@code apart} modulo the size. */
  Iq correlation() {
    return correlation;
  }

  /** The mean variance of the noise in a column. */
  double columnNoise() {
    return columnNoise;
  }

  /** The root-mean-square delay spread, in block samples. */
  double spread() {
    return spread;
  }

  /**
   * How much of the power above the noise lies within one guard: 1 for all, and 0 for as much as
   * would by chance, as when the pilots have other values than the plan says.
   */
  double concentration() {
    int length = Math.min(guard + 2 + (int) (4 * Math.sqrt(blur)), span * 7 / 8);
    double total = 0;
    double inside = 0;
    double most = 0;
    for (int i = 0; i < span + length; i++) {
      inside += profile[index(first() + i % span)] - floor;
      inside -= i >= length ? profile[index(first() + (i - length) % span)] - floor : 0;
      total += i < span ? profile[index(first() + i)] - floor : 0;
      most = Math.max(most, inside);
    }
    double chance = (double) length / span;
    return total > 0 ? (most / total - chance) / (1 - chance) : 0;
  }

  private int first() {
    return centre - span / 2;
  }

  private int index(int delay) {
    return Math.floorMod(delay, size);
  }
}
