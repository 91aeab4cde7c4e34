package blocklock.dsp.frontend;

import static blocklock.dsp.kernel.Kernels.SAMPLES;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import java.util.Arrays;

/**
 * The spectrum of one look at the stream, under a Hann window. White noise reads as its power in
 * every bin. Bins may be named by any whole number, and wrap round.
 */
final class Periodogram {
  /** The window's noise bandwidth, in bins. */
  private static final double NOISE_BINS = 1.5;

  private final int size;
  private final Fft fft;
  private final float[] window;
  private final float[] density;
  private final Iq spectrum;

  /** The size is a power of two. */
  Periodogram(int size) {
    this.size = size;
    fft = Fft.of(size);
    window = new float[size];
    density = new float[size];
    spectrum = new Iq(size);
    Phasor phasor = new Phasor();
    for (int i = 0; i < size; i++) {
      window[i] = (float) ((1 - phasor.set((double) i / size).re) / Math.sqrt(NOISE_BINS * size));
    }
  }

  int size() {
    return size;
  }

  void measure(Iq samples) {
    SPECTRA.scale(samples, window, spectrum, 0, size);
    fft.forward(spectrum, spectrum);
    Arrays.fill(density, 0f);
    SAMPLES.addEnergy(spectrum, 0, density, 0, size);
  }

  float at(int bin) {
    return density[bin & (size - 1)];
  }

  /** The bin nearest to a frequency in cycles per sample. */
  int bin(double frequency) {
    return (int) Math.round(frequency * size);
  }

  /** The mean of {@code count} bins, of which none counts for more than {@code limit}. */
  double mean(int first, int count, float limit) {
    double sum = 0;
    for (int bin = first; bin < first + count; bin++) {
      float value = at(bin);
      sum += value < limit ? value : limit;
    }
    return sum / count;
  }

  /** The mean of bins without the lines among them. Noise loses 2% by this. */
  double floor(int first, int count) {
    double mean = mean(first, count, Float.MAX_VALUE);
    double before;
    do {
      before = mean;
      mean = mean(first, count, (float) (4 * mean));
    } while (mean < 0.8 * before);
    return mean;
  }

  /** How far from a peak's bin its tone lies, in bins: exact for a lone tone under this window. */
  double offset(int peak) {
    int side = at(peak + 1) > at(peak - 1) ? 1 : -1;
    double ratio = Math.sqrt(at(peak + side) / at(peak));
    return side * Math.max(0, (2 * ratio - 1) / (ratio + 1));
  }

  /** The power of the tone at a peak. */
  double tonePower(int peak) {
    double angle = Math.PI * offset(peak);
    double response = angle == 0 ? 1 : Math.sin(angle) / angle / (1 - Math.pow(angle / Math.PI, 2));
    return at(peak) * NOISE_BINS / size / (response * response);
  }

  /** Its phase at the look's first sample, in turns. */
  double tonePhase(int peak) {
    int bin = peak & (size - 1);
    return Phasor.turns(spectrum.re[bin], spectrum.im[bin]) - offset(peak) / 2;
  }
}
