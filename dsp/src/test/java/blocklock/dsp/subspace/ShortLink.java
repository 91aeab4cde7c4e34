package blocklock.dsp.subspace;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.sync.TimingEstimator;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform;
import java.util.Random;

/** Single-carrier blocks through a fixed channel, made without the simulator, for estimators. */
public record ShortLink(Waveform waveform, Iq taps, double snrDb) {
  public static final double NOISELESS = Double.POSITIVE_INFINITY;

  /** A channel of unit energy with these zeros, each given as a real and an imaginary part. */
  public static Iq withZeros(double... zeros) {
    Iq taps = new Iq(zeros.length / 2 + 1);
    taps.re[0] = 1;
    for (int z = 0; z < zeros.length; z += 2) {
      for (int k = taps.length() - 1; k > 0; k--) {
        taps.re[k] -= (float) (zeros[z] * taps.re[k - 1] - zeros[z + 1] * taps.im[k - 1]);
        taps.im[k] -= (float) (zeros[z] * taps.im[k - 1] + zeros[z + 1] * taps.re[k - 1]);
      }
    }
    double norm = Math.sqrt(taps.meanPower(0, taps.length()) * taps.length());
    for (int k = 0; k < taps.length(); k++) {
      taps.set(k, taps.re[k] / norm, taps.im[k] / norm);
    }
    return taps;
  }

  /** Rayleigh taps of equal power and unit mean energy. */
  public static Iq rayleigh(int count, Random random) {
    Iq taps = new Iq(count);
    double deviation = Math.sqrt(0.5 / count);
    for (int k = 0; k < count; k++) {
      taps.set(k, deviation * random.nextGaussian(), deviation * random.nextGaussian());
    }
    return taps;
  }

  /** This many periods of samples, in which a block starts at {@code start}. */
  public Iq receive(int periods, int start, Random random) {
    int size = waveform.blockSize();
    int guard = waveform.guardLengths().get(0);
    int period = size + guard;
    BlockLayout layout = new BlockLayout(waveform);
    Iq sent = new Iq((periods + 2) * period);
    for (int block = 0; block < periods + 2; block++) {
      Iq body = body(layout, random);
      body.copyTo(0, sent, block * period + (waveform.cyclicPrefix() ? guard : 0), size);
      if (waveform.cyclicPrefix()) {
        body.copyTo(size - guard, sent, block * period, guard);
      }
    }
    double deviation = Math.sqrt(Math.pow(10, -snrDb / 10) / 2);
    Iq received = new Iq(periods * period);
    for (int i = 0; i < received.length(); i++) {
      double re = deviation * random.nextGaussian();
      double im = deviation * random.nextGaussian();
      for (int k = 0, at = i + 2 * period - start; k < taps.length(); k++, at--) {
        re += (double) taps.re[k] * sent.re[at] - (double) taps.im[k] * sent.im[at];
        im += (double) taps.re[k] * sent.im[at] + (double) taps.im[k] * sent.re[at];
      }
      received.set(i, re, im);
    }
    return received;
  }

  /** How often the start found is late, or so early that the channel outlasts the guard. */
  public double timingErrorRate(TimingEstimator sync, int periods, int trials, Random random) {
    int guard = waveform.guardLengths().get(0);
    int period = waveform.blockSize() + guard;
    int errors = 0;
    for (int trial = 0; trial < trials; trial++) {
      int start = random.nextInt(period);
      Iq samples = receive(periods, start, random);
      int early = Math.floorMod(start - sync.estimate(samples, samples.length()), period);
      errors += early + taps.length() - 1 > guard ? 1 : 0;
    }
    return (double) errors / trials;
  }

  /** The share of the channel's energy that {@code estimate} misses after the best scalar. */
  public double nmse(Iq estimate) {
    double re = 0;
    double im = 0;
    for (int k = 0; k < taps.length(); k++) {
      re += (double) taps.re[k] * estimate.re[k] + (double) taps.im[k] * estimate.im[k];
      im += (double) taps.im[k] * estimate.re[k] - (double) taps.re[k] * estimate.im[k];
    }
    return 1 - (re * re + im * im) / (energy(taps) * energy(estimate));
  }

  private static double energy(Iq values) {
    return values.meanPower(0, values.length()) * values.length();
  }

  private Iq body(BlockLayout layout, Random random) {
    int size = waveform.blockSize();
    Iq body = new Iq(size);
    for (int position : layout.data(0)) {
      var constellation = waveform.constellation();
      constellation.map(random.nextInt(1 << constellation.bitsPerSymbol()), body, position);
    }
    waveform.pilots().forEach(pilot -> body.set(pilot.position(), pilot.re(), pilot.im()));
    superimpose(layout.training().re, body.re);
    superimpose(layout.training().im, body.im);
    for (int i = 0; i < size; i++) {
      body.set(i, body.re[i] * layout.gains()[i], body.im[i] * layout.gains()[i]);
    }
    return body;
  }

  private static void superimpose(float[] training, float[] data) {
    for (int k = 0; k < training.length; k++) {
      float mean = 0;
      for (int i = k; i < data.length; i += training.length) {
        mean += data[i] * training.length / data.length;
      }
      for (int i = k; i < data.length; i += training.length) {
        data[i] += training[k] - mean;
      }
    }
  }
}
