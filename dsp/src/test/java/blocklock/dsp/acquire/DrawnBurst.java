package blocklock.dsp.acquire;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Modulator;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform;
import java.util.Random;

/** A few blocks in noise, through four Rayleigh taps of falling power, with a carrier offset. */
final class DrawnBurst {
  static final int LEAD = 60;
  private static final int TAPS = 4;

  final Iq samples;
  final int end;
  final int place;
  final double frequency;
  final double noise;
  private final Iq taps = new Iq(TAPS);
  private final Iq slopes = new Iq(TAPS);

  /** Each tap changes by {@code doppler} of a turn's arc of its mean size in a sample. */
  DrawnBurst(
      Waveform waveform, int blocks, double snrDb, double range, double doppler, Random random) {
    Modulator modulator = new Modulator(waveform);
    int period = modulator.longestBlock();
    samples = new Iq(2 * LEAD + blocks * period);
    place = random.nextInt(waveform.pilotPeriod());
    frequency = range * (2 * random.nextDouble() - 1);
    noise = Math.pow(10, -snrDb / 10);
    end =
        LEAD
            + blocks * period
            + TAPS
            - 1
            - (waveform.cyclicPrefix() ? 0 : period - waveform.blockSize());
    drawChannel(doppler, random);
    Iq block = new Iq(period);
    int points = 1 << waveform.constellation().bitsPerSymbol();
    for (int b = 0; b < blocks; b++) {
      modulator.modulate(place + b, random.ints(period, 0, points).toArray(), block);
      for (int i = 0; i < period; i++) {
        for (int tap = 0; tap < TAPS; tap++) {
          int n = LEAD + b * period + i + tap;
          double[] h = path(tap, n);
          samples.re[n] += (float) (h[0] * block.re[i] - h[1] * block.im[i]);
          samples.im[n] += (float) (h[0] * block.im[i] + h[1] * block.re[i]);
        }
      }
    }
    addNoise(samples, noise, random);
  }

  static void addNoise(Iq samples, double power, Random random) {
    for (int n = 0; n < samples.length(); n++) {
      samples.re[n] += (float) (Math.sqrt(power / 2) * random.nextGaussian());
      samples.im[n] += (float) (Math.sqrt(power / 2) * random.nextGaussian());
    }
  }

  /**
   * The squared error of an estimate's channel, with its timing and phase, at its first block: 2
   * for a quarter turn, and about as much for a shift.
   */
  double error(BlockEstimate estimate, Waveform waveform) {
    int period = waveform.blockSize() + waveform.guardLengths().get(0);
    int skipped = Math.round((float) (estimate.start() - LEAD) / period);
    if (estimate.place() != Math.floorMod(place + skipped, waveform.pilotPeriod())) {
      return 2;
    }
    int n = estimate.start() + period / 2;
    Iq response = new Iq(waveform.blockSize());
    estimate.response(n, response);
    int[] bins = new BlockLayout(waveform).used();
    double error = 0;
    for (int bin : bins) {
      double re = response.re[bin];
      double im = response.im[bin];
      for (int tap = 0; tap < TAPS; tap++) {
        int delay = LEAD + skipped * period + tap - estimate.start();
        double angle =
            -2 * Math.PI * (estimate.phase(n) + (double) bin * delay / response.length());
        double[] h = path(tap, n);
        re -= h[0] * Math.cos(angle) - h[1] * Math.sin(angle);
        im -= h[0] * Math.sin(angle) + h[1] * Math.cos(angle);
      }
      error += re * re + im * im;
    }
    return error / bins.length;
  }

  private double[] path(int tap, int n) {
    double re = taps.re[tap] + (n - samples.length() / 2.0) * slopes.re[tap];
    double im = taps.im[tap] + (n - samples.length() / 2.0) * slopes.im[tap];
    double cos = Math.cos(2 * Math.PI * frequency * n);
    double sin = Math.sin(2 * Math.PI * frequency * n);
    return new double[] {re * cos - im * sin, re * sin + im * cos};
  }

  private void drawChannel(double doppler, Random random) {
    for (int tap = 0; tap < TAPS; tap++) {
      double size = Math.pow(0.6, tap);
      taps.set(tap, size * random.nextGaussian(), size * random.nextGaussian());
      double speed = size * Math.PI * doppler * 0.8;
      slopes.set(tap, speed * random.nextGaussian(), speed * random.nextGaussian());
    }
    double scale = 1 / Math.sqrt(TAPS * taps.meanPower(0, TAPS));
    for (int tap = 0; tap < TAPS; tap++) {
      taps.set(tap, scale * taps.re[tap], scale * taps.im[tap]);
    }
  }
}
