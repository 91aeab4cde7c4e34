package blocklock.receiver.experiment;

import blocklock.dsp.equalize.Equalizer;
import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import org.ejml.data.Complex_F64;

/**
 * Scores an estimate by what the receiver's equalizer makes of single-carrier CP blocks with it.
 */
final class BitErrors {
  private final BlockLayout layout;
  private final int size;
  private final int guard;
  private final Equalizer equalizer;
  private final Fft fft;
  private final Iq response;
  private final Iq spectrum;
  private final Iq symbols;
  private final float[] power;
  private final int[] labels;

  BitErrors(BlockLayout layout, EqualizerMethod method) {
    this.layout = layout;
    size = layout.waveform().blockSize();
    guard = layout.waveform().guardLengths().get(0);
    equalizer = Equalizer.of(layout, method);
    fft = Fft.of(size);
    response = new Iq(size);
    spectrum = new Iq(size);
    symbols = new Iq(layout.symbolsPerBlock());
    power = new float[size];
    labels = new int[layout.symbolsPerBlock()];
  }

  /** The share of wrong bits in {@code blocks} blocks, the first taken to begin at start. */
  double rate(Reception reception, int start, int blocks, Iq taps, double snrDb) {
    findResponse(taps);
    equalizer.setChannel(power, Math.pow(10, -snrDb / 10));
    Constellation constellation = layout.waveform().constellation();
    double errors = 0;
    for (int block = 0; block < blocks; block++) {
      matchedSpectrum(reception.samples(), start + block * reception.period());
      equalizer.equalize(spectrum, block);
      equalizer.symbols(symbols);
      reception.data().labels(block, labels);
      for (int i = 0; i < labels.length; i++) {
        errors += Integer.bitCount(labels[i] ^ constellation.decide(symbols.re[i], symbols.im[i]));
      }
    }
    return errors / ((double) blocks * labels.length * constellation.bitsPerSymbol());
  }

  /** Gives blind {@code taps} their scalar from the first pilot: Wu and Lee's (2006) (4.5). */
  void scaleByPilot(Reception reception, int blocks, Iq taps) {
    findResponse(taps);
    int position = layout.pilotIndexes(0)[0];
    Complex_F64 sum = new Complex_F64();
    for (int block = 0; block < blocks; block++) {
      matchedSpectrum(reception.samples(), reception.start() + block * reception.period());
      for (int bin = 0; bin < size; bin++) {
        spectrum.set(bin, spectrum.re[bin] / power[bin], spectrum.im[bin] / power[bin]);
      }
      fft.inverse(spectrum, spectrum);
      sum = sum.plus(at(spectrum, position));
    }
    Complex_F64 sent = new Complex_F64(blocks * Math.sqrt(size) * layout.gains()[position], 0);
    Complex_F64 scalar = sum.divide(sent.times(at(layout.pilotValues(0), 0)));
    for (int k = 0; k < taps.length(); k++) {
      Complex_F64 tap = at(taps, k).times(scalar);
      taps.set(k, tap.real, tap.imaginary);
    }
  }

  private void findResponse(Iq taps) {
    response.clear();
    taps.copyTo(0, response, 0, taps.length());
    fft.forward(response, response);
    for (int bin = 0; bin < size; bin++) {
      power[bin] = (float) response.power(bin);
    }
  }

  private void matchedSpectrum(Iq samples, int start) {
    samples.copyTo(start + guard, spectrum, 0, size);
    fft.forward(spectrum, spectrum);
    double unitary = 1 / Math.sqrt(size);
    for (int bin = 0; bin < size; bin++) {
      double re = unitary * spectrum.re[bin];
      double im = unitary * spectrum.im[bin];
      spectrum.set(
          bin,
          re * response.re[bin] + im * response.im[bin],
          im * response.re[bin] - re * response.im[bin]);
    }
  }

  private static Complex_F64 at(Iq values, int index) {
    return new Complex_F64(values.re[index], values.im[index]);
  }
}
