package blocklock.dsp.frontend;

import blocklock.dsp.kernel.Phasor;

/**
 * The spectral lines of one look, strongest first, and which of them cannot be the signal's own.
 *
 * <p>Pilots and training make lines too. A channel scales such a line and the data beside it alike,
 * so the ratio of the two is known from the waveform, and a line well above it is foreign. The
 * signal's lines also lie on one grid, whatever the carrier offset, so a weaker line is foreign if
 * that grid can be seen and the line is off it.
 */
final class Lines {
  static final int MOST = 64;

  /** A bin of noise passes this many times its mean with a chance of e^-20, or 2e-9. */
  private static final double THRESHOLD = 20;

  /** A pilot on a peak of the channel stands up to 5 dB higher over the bins beside it. */
  private static final double OWN_MARGIN = 5;

  /** A line that is on the signal's grid needs this much more to count as foreign. */
  private static final double ON_GRID_MARGIN = 3;

  /**
   * Doppler shifts move the signal's lines off their grid by up to this share of the block rate.
   */
  private static final double DOPPLER = 0.1;

  private static final int MAIN_LOBE = 3;
  private static final int LEAST_SIDE = 32;
  private static final int SIDE_CARRIERS = 3;

  private final Signature own;
  private final int[] peaks = new int[MOST];
  private final double[] frequencies = new double[MOST];
  private final double[] widths = new double[MOST];
  private int count;
  private double tolerance;
  private double bandDensity;

  Lines(Signature own) {
    this.own = own;
  }

  void find(Periodogram spectrum) {
    int size = spectrum.size();
    int side = (int) Math.max(LEAST_SIDE, Math.min(size / 16.0, SIDE_CARRIERS * size / own.body()));
    tolerance = 0.5 / size + DOPPLER / own.period();
    bandDensity =
        spectrum.floor(spectrum.bin(own.lowEdge()), Math.max(1, spectrum.bin(own.width())));
    count = 0;
    // A line outside the band is judged beside the band too: below that it does no harm.
    float least = (float) (THRESHOLD * bandDensity);
    for (int bin = 0; bin < size; bin++) {
      float peak = spectrum.at(bin);
      if (peak > least && isPeak(spectrum, bin)) {
        // The higher side counts, so that the edge of a band is no line.
        double floor =
            Math.max(
                spectrum.mean(bin - MAIN_LOBE - side, side, peak / 4),
                spectrum.mean(bin + MAIN_LOBE + 1, side, peak / 4));
        if (peak > THRESHOLD * floor) {
          insert(spectrum, bin, floor);
        }
      }
    }
  }

  int count() {
    return count;
  }

  int peak(int line) {
    return peaks[line];
  }

  /** In cycles per sample. */
  double frequency(int line) {
    return frequencies[line];
  }

  /** The power density in the wanted band, without its lines. */
  double bandDensity() {
    return bandDensity;
  }

  boolean isForeign(int line) {
    double excess = widths[line] / (OWN_MARGIN * own.lineWidth());
    if (excess > ON_GRID_MARGIN) {
      return true;
    }
    // The line itself is one of those on its grid.
    int others = onGridWith(frequencies[line]) - 1;
    return excess > 1
        ? others < 2 || own.lineSpacing() < 4 * tolerance
        : others == 0 && showsGrid();
  }

  /**
   * Whether a tone that is being removed, and so is not in this look, is the signal's after all.
   */
  boolean couldBeOwn(double frequency, double power) {
    return power < own.lineWidth() * bandDensity * OWN_MARGIN / 2
        && own.lineSpacing() >= 4 * tolerance
        && onGridWith(frequency) >= 2;
  }

  private boolean showsGrid() {
    for (int line = 0; line < count; line++) {
      if (onGridWith(frequencies[line]) >= 3) {
        return true;
      }
    }
    return false;
  }

  private int onGridWith(double frequency) {
    double spacing = own.lineSpacing();
    double centre = (own.lowEdge() + own.highEdge()) / 2;
    int found = 0;
    for (int line = 0; line < count; line++) {
      double apart = Phasor.wrap(frequencies[line] - centre) - Phasor.wrap(frequency - centre);
      found += spacing == 0 || Math.abs(Phasor.wrap(apart / spacing)) * spacing < tolerance ? 1 : 0;
    }
    return found;
  }

  private static boolean isPeak(Periodogram spectrum, int bin) {
    for (int away = 1; away <= MAIN_LOBE; away++) {
      if (spectrum.at(bin - away) >= spectrum.at(bin)
          || spectrum.at(bin + away) > spectrum.at(bin)) {
        return false;
      }
    }
    return true;
  }

  private void insert(Periodogram spectrum, int bin, double floor) {
    int place = count;
    count = Math.min(MOST, count + 1);
    for (; place > 0 && spectrum.at(peaks[place - 1]) < spectrum.at(bin); place--) {
      if (place < MOST) {
        peaks[place] = peaks[place - 1];
        frequencies[place] = frequencies[place - 1];
        widths[place] = widths[place - 1];
      }
    }
    if (place < MOST) {
      peaks[place] = bin;
      frequencies[place] = Phasor.wrap((bin + spectrum.offset(bin)) / spectrum.size());
      widths[place] = spectrum.tonePower(bin) / Math.max(floor, bandDensity);
    }
  }
}
