package blocklock.dsp.channel;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;

/**
 * Transforms between a band's bins and taps at delays a third of a sample apart. On a grid of whole
 * samples, a path that lies between two of them spreads over every tap. On this one it takes only a
 * few. A band that the signal fills has its paths on whole samples, and keeps that grid.
 */
final class DelayGrid {
  private static final int FINE_TAPS = 3;

  private final int bins;
  private final int tapsPerSample;
  private final Fft fft;
  private final Iq padded;

  DelayGrid(Band band) {
    bins = band.size();
    tapsPerSample = band.full() || band.oversampling() > 1 ? 1 : FINE_TAPS;
    fft = Fft.of(tapsPerSample * bins);
    padded = new Iq(fft.size());
  }

  int size() {
    return fft.size();
  }

  /** For each sample as it is read. */
  int tapsPerSample() {
    return tapsPerSample;
  }

  void toTaps(Iq spectrum, Iq taps) {
    int positive = (bins + 1) / 2;
    spectrum.copyTo(0, padded, 0, positive);
    padded.clear(positive, size() - bins);
    spectrum.copyTo(positive, padded, size() - bins + positive, bins - positive);
    fft.inverse(padded, taps);
  }

  void toBins(Iq taps, Iq spectrum) {
    int positive = (bins + 1) / 2;
    fft.forward(taps, padded);
    padded.copyTo(0, spectrum, 0, positive);
    padded.copyTo(size() - bins + positive, spectrum, positive, bins - positive);
  }
}
