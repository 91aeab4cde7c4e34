package blocklock.dsp.frontend;

import blocklock.dsp.frontend.FrontEnd.Options;
import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.ImpairmentsBuilder;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.Waveform;
import java.util.Random;
import java.util.function.IntToDoubleFunction;

/** A signal of unit power, interference to add to it, and what the front end leaves of that. */
final class Scene {
  static final Options KEEP = new Options(false, false, false, true);

  final Tuning tuning;
  final Iq clean;
  final Iq spoilt;
  Iq out;
  Interference found;
  private final Random random = new Random(7);
  private Iq reference;

  Scene(Waveform waveform, int samples) {
    this(waveform, samples, 1, Impairments.builder().snrDb(20));
  }

  Scene(Waveform waveform, int samples, double ratio, ImpairmentsBuilder link) {
    tuning = new Tuning(waveform, ratio * waveform.rate(), 0);
    long blocks =
        (long) (samples / ratio / (waveform.blockSize() + waveform.guardLengths().get(0)));
    clean =
        new Transmission(waveform, link.amplitude(1).build(), tuning.sourceRateHz(), blocks, 3)
            .readAll();
    spoilt = new Iq(clean.length());
    clean.copyTo(0, spoilt, 0, clean.length());
  }

  /** Frequencies are in cycles per sample. */
  Scene tone(double frequency, double db) {
    return tone(i -> frequency, db, 0, clean.length());
  }

  Scene tone(IntToDoubleFunction frequency, double db, int from, int to) {
    double amplitude = Math.pow(10, db / 20);
    double phase = 1;
    for (int i = from; i < to; i++) {
      phase += 2 * Math.PI * frequency.applyAsDouble(i);
      add(i, amplitude * Math.cos(phase), amplitude * Math.sin(phase));
    }
    return this;
  }

  Scene spark(int from, int length, double db) {
    double deviation = Math.pow(10, db / 20) / Math.sqrt(2);
    for (int i = from; i < from + length; i++) {
      add(i, deviation * random.nextGaussian(), deviation * random.nextGaussian());
    }
    return this;
  }

  /** Noise between two frequencies, with a density so far above that of a white signal. */
  Scene neighbour(double low, double high, double db) {
    int size = 2 * Integer.highestOneBit(clean.length());
    double deviation = Math.pow(10, db / 20) / Math.sqrt(2.0 * size);
    Iq noise = new Iq(size);
    for (int bin = (int) (low * size); bin < high * size; bin++) {
      noise.set(
          bin & (size - 1), deviation * random.nextGaussian(), deviation * random.nextGaussian());
    }
    Fft.of(size).inverse(noise, noise);
    for (int i = 0; i < clean.length(); i++) {
      add(i, noise.re[i], noise.im[i]);
    }
    return this;
  }

  Scene run() {
    FrontEnd frontEnd = new FrontEnd(tuning, Options.PLAIN, 4096);
    out = FrontEndTest.run(frontEnd, spoilt, 4096);
    found = frontEnd.interference();
    return this;
  }

  /** What comes out of the clean signal when nothing is removed. */
  Iq reference() {
    if (reference == null) {
      reference = FrontEndTest.run(new FrontEnd(tuning, KEEP, 4096), clean, 4096);
    }
    return reference;
  }

  /** What is left of the interference, and lost of the signal, in dB. */
  double errorDb(int from, int to) {
    Iq wanted = reference();
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += Math.pow(out.re[i] - wanted.re[i], 2) + Math.pow(out.im[i] - wanted.im[i], 2);
    }
    return 10 * Math.log10(sum / (to - from));
  }

  double errorDb(int from) {
    return errorDb(from, out.length());
  }

  private void add(int index, double re, double im) {
    spoilt.set(index, spoilt.re[index] + re, spoilt.im[index] + im);
  }
}
