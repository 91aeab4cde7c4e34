package blocklock.dsp.scan;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.SplitMix;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/** The samples to scan, made finite, free of DC and of unit power, and two ways to look at them. */
final class Capture {
  /** Noise passes this many times its median in one bin of 65 000. */
  private static final double LINE_FACTOR = 16;

  private static final int LINE_NEIGHBOURHOOD = 256;

  /** The capture fades in and out over this fraction of it, which keeps a tone's line narrow. */
  private static final int RAMP_DIVISOR = 64;

  private static final int SHAPE_BINS = 1024;

  /** Noise 50 dB down hides what rounding leaves of a tone, which would look like structure. */
  private static final float DITHER = 4e-3f;

  private final int length;
  private final Fft fft;
  private final Iq bins;
  private final Iq plain;
  private final boolean real;
  private final boolean clipped;

  /**
   * The samples as one search sees them.
   *
   * @param samples before filtering
   * @param filtered with the spectrum and the power over time weighted for the search
   * @param leastContrast that a guard must have to be believed
   */
  record View(Iq samples, Spectrum spectrum, Iq filtered, double leastContrast) {}

  Capture(Iq samples) {
    length = samples.length();
    fft = Fft.of(Spectrum.powerOfTwoFrom(length));
    bins = new Iq(fft.size());
    real = condition(samples, bins);
    fft.forward(bins, bins);
    if (real) {
      bins.clear(fft.size() / 2, fft.size() / 2); // the mirror image
    }
    plain = inverse(bins);
    clipped = pilesAtLimit(samples.re);
  }

  /** A clean constellation has a quarter of its values or more at the top, and is not clipped. */
  private static boolean pilesAtLimit(float[] values) {
    float highest = 0;
    int count = 0;
    for (float value : values) {
      count = value > highest ? 1 : count + (value == highest ? 1 : 0);
      highest = value > highest ? value : highest;
    }
    return count > 0.005 * values.length && count < 0.24 * values.length;
  }

  /** If so, only the positive frequencies are kept. */
  boolean real() {
    return real;
  }

  boolean clipped() {
    return clipped;
  }

  /** Returns whether the samples are real. */
  private static boolean condition(Iq samples, Iq out) {
    int length = samples.length();
    // One wild sample must not set the scale, so the limit comes from a typical loud stretch.
    double[] peaks = new double[(length + 63) / 64];
    boolean real = true;
    for (int i = 0; i < length; i++) {
      if (Double.isFinite(samples.power(i))) {
        out.set(i, samples.re[i], samples.im[i]);
        peaks[i / 64] = Math.max(peaks[i / 64], samples.power(i));
        real &= samples.im[i] == 0;
      }
    }
    Arrays.sort(peaks);
    double limit = 4 * peaks[peaks.length - Math.min(8, 1 + peaks.length / 8)] + 1e-70;
    for (int i = 0; i < length; i++) {
      Series.scale(out, i, 1 / Math.sqrt(Math.max(limit, out.power(i))));
    }
    double meanRe = Series.mean(out.re, 0, length);
    double meanIm = Series.mean(out.im, 0, length);
    for (int i = 0; i < length; i++) {
      out.set(i, out.re[i] - meanRe, out.im[i] - meanIm);
    }
    double gain = 1 / Math.sqrt(out.meanPower(0, length) + 1e-12);
    int ramp = length / RAMP_DIVISOR;
    for (int i = 0; i < length; i++) {
      double edge = Math.min(1, Math.min(i, length - 1 - i) / (double) ramp);
      Series.scale(out, i, gain * edge * edge * (3 - 2 * edge));
      long noise = SplitMix.word(0, i);
      out.re[i] += DITHER * 0x1p-31f * (int) noise;
      out.im[i] += DITHER * 0x1p-31f * (int) (noise >> 32);
    }
    return real;
  }

  /** With nothing filtered out. */
  Iq plain() {
    return plain;
  }

  /**
   * For the strongest signal: without spectral lines, so that tones, pilots and training are gone,
   * and with the noise beside the band and between bursts turned down.
   */
  View strongest() {
    Iq lineless = withoutLines();
    Iq samples = inverse(lineless);
    clearRamps(samples);
    Spectrum spectrum = shape(samples);
    double level = spectrum.level();
    Iq filtered = filter(lineless, spectrum, power -> Math.sqrt(power) / (power + level));
    clearRamps(filtered);
    Envelope.limitSpikes(filtered, spectrum.coherence());
    Envelope.muteQuiet(filtered, spectrum.coherence());
    return new View(samples, spectrum, normalized(filtered), 0.04);
  }

  /**
   * For a signal that something louder hides, or that is played in a loop and so is all lines: what
   * stands out in frequency or in time is turned down to the rest.
   */
  View levelled() {
    Spectrum spectrum = shape(plain);
    double level = Math.max(2 * Series.quantile(spectrum.power(), 0.5), 1e-3 * spectrum.level());
    Iq filtered = filter(bins, spectrum, power -> Math.sqrt(level) / Math.max(power, level));
    Envelope.limitLoud(filtered);
    // A short loop repeats its chance likenesses too, so only a clear guard counts.
    return new View(plain, spectrum, normalized(filtered), 0.45);
  }

  /** What is left of the lines gathers there. */
  private void clearRamps(Iq samples) {
    int ramp = length / RAMP_DIVISOR;
    samples.clear(0, ramp);
    samples.clear(length - ramp, ramp);
  }

  private static Spectrum shape(Iq samples) {
    return Spectrum.smooth(
        samples, Math.min(SHAPE_BINS, Integer.highestOneBit(samples.length() / 32)));
  }

  private Iq withoutLines() {
    Iq lineless = new Iq(fft.size());
    bins.copyTo(0, lineless, 0, fft.size());
    double[] some = new double[LINE_NEIGHBOURHOOD / 4];
    for (int from = 0; from < fft.size(); from += LINE_NEIGHBOURHOOD) {
      for (int i = 0; i < some.length; i++) {
        some[i] = bins.power(from + 4 * i + i % 4);
      }
      double threshold = LINE_FACTOR * Series.quantile(some, 0.5);
      for (int bin = from; bin < from + LINE_NEIGHBOURHOOD; bin++) {
        if (bins.power(bin) > threshold) {
          lineless.set(bin, 0, 0);
        }
      }
    }
    return lineless;
  }

  private Iq filter(Iq from, Spectrum spectrum, DoubleUnaryOperator gainOfPower) {
    Iq weighted = new Iq(fft.size());
    double[] gains = Arrays.stream(spectrum.power()).map(gainOfPower).toArray();
    Spectrum response = new Spectrum(gains, spectrum.segmentLength(), spectrum.segments());
    for (int bin = 0; bin < fft.size(); bin++) {
      double gain = response.at((double) bin / fft.size());
      weighted.set(bin, from.re[bin] * gain, from.im[bin] * gain);
    }
    return normalized(inverse(weighted));
  }

  private Iq normalized(Iq filtered) {
    double gain = 1 / Math.sqrt(filtered.meanPower(0, length));
    for (int i = 0; i < length; i++) {
      Series.scale(filtered, i, gain);
    }
    return filtered;
  }

  private Iq inverse(Iq from) {
    Iq padded = new Iq(fft.size());
    fft.inverse(from, padded);
    Iq samples = new Iq(length);
    for (int i = 0; i < length; i++) {
      samples.set(i, padded.re[i] / fft.size(), padded.im[i] / fft.size());
    }
    return samples;
  }
}
