package blocklock.dsp.equalize;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;

/**
 * Superimposed training as the equalizer sees it: lines in every (N / P)th bin, where the data has
 * none because the transmitter took its cyclic mean out (Moosvi and others, 2007).
 */
final class Training {
  private final int period;
  private final int repeats;
  private final Iq lines;
  private final Iq mean;

  Training(BlockLayout layout) {
    period = layout.training().length();
    int size = layout.waveform().blockSize();
    repeats = size / period;
    lines = new Iq(period);
    Fft.of(period).forward(layout.training(), lines);
    double scale = layout.gains()[0] * repeats / Math.sqrt(size);
    for (int line = 0; line < period; line++) {
      lines.set(line, lines.re[line] * scale, lines.im[line] * scale);
    }
    mean = new Iq(period);
  }

  /** The share of the data's power that the transmitter took out. */
  double missingShare() {
    return 1.0 / repeats;
  }

  void zeroLines(float[] bins) {
    for (int line = 0; line < period; line++) {
      bins[line * repeats] = 0;
    }
  }

  void putLines(Iq spectrum) {
    for (int line = 0; line < period; line++) {
      spectrum.set(line * repeats, lines.re[line], lines.im[line]);
    }
  }

  /** Counts the lines as pilots, but for the one at DC, which DC removal may have taken. */
  void addLines(Iq matched, float[] power, double noise, Quality quality) {
    for (int line = 1; line < period; line++) {
      int bin = line * repeats;
      float inverse = 1 / (power[bin] + Float.MIN_NORMAL);
      quality.addPilot(
          0,
          matched.re[bin] * inverse,
          matched.im[bin] * inverse,
          lines.re[line],
          lines.im[line],
          power[bin] / noise);
    }
  }

  /** Gives {@code values} the cyclic mean of {@code decided} in place of its own. */
  void restoreMean(Iq values, Iq decided) {
    mean.clear();
    for (int from = 0; from < period * repeats; from += period) {
      for (int k = 0; k < period; k++) {
        mean.re[k] += decided.re[from + k] - values.re[from + k];
        mean.im[k] += decided.im[from + k] - values.im[from + k];
      }
    }
    float share = 1f / repeats;
    for (int from = 0; from < period * repeats; from += period) {
      for (int k = 0; k < period; k++) {
        values.re[from + k] += mean.re[k] * share;
        values.im[from + k] += mean.im[k] * share;
      }
    }
  }
}
