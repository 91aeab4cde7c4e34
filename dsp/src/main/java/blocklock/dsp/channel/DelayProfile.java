package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;

/**
 * The channel's power by delay, and where it says that the FFT window belongs. Blocks do not
 * interfere while every path lies at a delay from 0 to the guard's length.
 */
final class DelayProfile {
  /** Taps with less than this share of the power are taken for noise. */
  private static final double FLOOR = 3e-4;

  /** The first path is the earliest peak with this share of the strongest one's power. */
  private static final double FIRST_PATH = 0.05;

  /** Noise alone gives a tap this many times the mean power once in a million. */
  private static final double STRAY_CONTRAST = 14;

  static final int NO_PATH = Integer.MIN_VALUE;

  private final Band band;
  private final int guard;

  /**
   * What a path at the guard's very edge costs: a filter's tails reach past it, and it may drift.
   */
  private final double edgeCost;

  private final Fft fft;
  private final Iq taps;
  private final float[] shares;

  /** The delay of {@code shares[0]}, in samples as read. */
  private final int earliest;

  private int stray;

  DelayProfile(Band band, int guard) {
    this.band = band;
    this.guard = guard;
    edgeCost = band.full() ? 0.0005 : 0.005;
    fft = Fft.of(band.size());
    taps = new Iq(band.size());
    shares = new float[band.size()];
    earliest = (guard * band.oversampling() + 1 - band.size()) / 2;
  }

  void measure(Iq response) {
    int size = band.size();
    SPECTRA.scale(response, band.taper(), taps, 0, size);
    fft.inverse(taps, taps);
    double total = taps.meanPower(0, size) * size + Double.MIN_NORMAL;
    for (int i = 0; i < size; i++) {
      double share = taps.power(Math.floorMod(earliest + i, size)) / total;
      shares[i] = share < FLOOR ? 0 : (float) share;
    }
  }

  /** Takes the power at each delay, modulo the size, in place of a response's. */
  void measure(float[] powers) {
    double total = Double.MIN_NORMAL;
    for (float power : powers) {
      total += power;
    }
    for (int i = 0; i < shares.length; i++) {
      double share = powers[Math.floorMod(earliest + i, shares.length)] / total;
      shares[i] = share < FLOOR ? 0 : (float) share;
    }
  }

  /**
   * The delay, in samples as read, of a tap of {@code residual} that has more than {@code least}
   * power and stands well out of the rest; else {@link #NO_PATH}.
   */
  int strayPath(Iq residual, double least) {
    int size = band.size();
    fft.inverse(residual, taps);
    least = Math.max(least, STRAY_CONTRAST * taps.meanPower(0, size));
    int found = NO_PATH;
    int reach = guard * band.oversampling();
    for (int delay = Math.max(earliest, -reach);
        delay <= Math.min(earliest + size - 1, 2 * reach);
        delay++) {
      int index = Math.floorMod(delay, size);
      if (taps.power(index) > least) {
        least = taps.power(index);
        found = delay;
        stray = index;
      }
    }
    return found;
  }

  /** That tap, until the next {@link #measure}. */
  float strayRe() {
    return taps.re[stray];
  }

  float strayIm() {
    return taps.im[stray];
  }

  /** The first path's delay, in block samples. */
  double firstPath() {
    float strongest = 0;
    for (float share : shares) {
      strongest = Math.max(strongest, share);
    }
    int i = 0;
    while (shares[i] < FIRST_PATH * strongest) {
      i++;
    }
    // At one sample a symbol with no taper, a tap before a stronger one is a path of its own.
    while (!band.full() && i + 1 < shares.length && shares[i + 1] > shares[i]) {
      i++;
    }
    return (double) (earliest + i) / band.oversampling();
  }

  /** The root-mean-square spread of the paths in block samples, without the taper's own. */
  double spread() {
    double total = Double.MIN_NORMAL;
    double mean = 0;
    double square = 0;
    for (int i = 0; i < shares.length; i++) {
      double delay = (double) (earliest + i) / band.oversampling();
      total += shares[i];
      mean += shares[i] * delay;
      square += shares[i] * delay * delay;
    }
    return Math.sqrt(Math.max(0, square / total - mean * mean / (total * total) - band.blur()));
  }

  /** How many block samples later the window should start; 0 unless that is clearly better. */
  int bestShift() {
    int best = 0;
    double here = interference(0);
    double least = here;
    // The cost is convex, so steps that halve find its lowest point.
    for (int step = Integer.highestOneBit(Math.max(1, guard / 2)); step > 0; ) {
      double later = interference(best + step);
      double sooner = interference(best - step);
      if (Math.min(later, sooner) < least) {
        best += later < sooner ? step : -step;
        least = Math.min(later, sooner);
      } else {
        step /= 2;
      }
    }
    return least < 0.9 * here - 0.005 * edgeCost ? best : 0;
  }

  /** A path lets in as much of another block as it lies outside the guard. */
  private double interference(int shift) {
    double cost = 0;
    for (int i = 0; i < shares.length; i++) {
      if (shares[i] > 0) {
        double delay = (double) (earliest + i) / band.oversampling() - shift;
        double inside = Math.min(delay, guard - delay);
        cost += shares[i] * (inside < 0 ? edgeCost - inside : edgeCost / (1 + inside));
      }
    }
    return cost;
  }
}
