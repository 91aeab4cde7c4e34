package blocklock.receiver.experiment;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.simulate.DataSource;
import blocklock.dsp.simulate.GaussianNoise;
import blocklock.dsp.simulate.Modulator;
import java.util.Random;

/**
 * A stretch of evenly spaced random blocks as the papers model it: one sample a symbol, a still
 * channel that keeps its own energy, and white noise. The SNR is that of a channel of unit energy.
 *
 * @param start where block 0 begins, drawn from the first period
 * @param data what the blocks carry, for scoring
 */
record Reception(Iq samples, int start, int period, DataSource data) {
  static Reception draw(Modulator modulator, int periods, Iq taps, double snrDb, Random random) {
    int period = modulator.longestBlock();
    int start = random.nextInt(period);
    var data = DataSource.random(modulator.layout().waveform().constellation(), random.nextLong());
    int[] labels = new int[modulator.layout().symbolsPerBlock()];
    Iq block = new Iq(period);
    // Two blocks go before, so that the first samples have their echoes too.
    Iq sent = new Iq((periods + 2) * period);
    for (int number = -2; number < periods; number++) {
      data.labels(number, labels);
      modulator.modulate(number, labels, block);
      block.copyTo(0, sent, (number + 2) * period, period);
    }
    Iq samples = new Iq(periods * period);
    for (int tap = 0; tap < taps.length(); tap++) {
      addPath(sent, 2 * period - start - tap, taps.re[tap], taps.im[tap], samples);
    }
    new GaussianNoise(random.nextLong()).add(samples, Math.pow(10, -snrDb / 10));
    return new Reception(samples, start, period, data);
  }

  void addCarrierOffset(double cyclesPerSample) {
    Phasor phasor = new Phasor();
    for (int i = 0; i < samples.length(); i++) {
      phasor.set(cyclesPerSample * i).turn(samples, i, samples, i);
    }
  }

  /** By how many samples an estimate of the start is late, to the nearest block. */
  int lateness(int estimate) {
    return Math.floorMod(estimate - start + period / 2, period) - period / 2;
  }

  private static void addPath(Iq sent, int from, float gainRe, float gainIm, Iq sum) {
    for (int i = 0; i < sum.length(); i++) {
      sum.re[i] += gainRe * sent.re[from + i] - gainIm * sent.im[from + i];
      sum.im[i] += gainRe * sent.im[from + i] + gainIm * sent.re[from + i];
    }
  }
}
