package blocklock.dsp.transform;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.Multitone;
import java.util.Arrays;

/**
 * Filters of their own for the few carriers of filtered multitone that lie in a notch of the
 * channel. There the response is far from flat across one carrier, and the matched filter leaves
 * more interference than noise. Each gets the linear MMSE filter for a parabola through its own and
 * its neighbours' responses, scaled so that it still looks like a flat carrier to the equalizer.
 */
final class FadedCarriers {
  /** Each costs about as much as the whole bank's weighting. */
  private static final int MOST = 4;

  /** Interference matters from this share of a carrier's power, and this share of the noise, on. */
  private static final double OVER_SIGNAL = 0.005;

  private static final double OVER_NOISE = 0.1;

  private final int size;
  private final int period;
  private final double rolloff;
  private final int lead;
  private final int length;
  private final int[] used;
  private final Fft fft;
  private final Iq[] filters = new Iq[MOST];
  private final int[] bins = new int[MOST];
  private final double[] harms = new double[MOST];

  /** The response at a carrier and on either side of it, with the mean delay taken off. */
  private final Iq near = new Iq(3);

  private final Phasor phasor = new Phasor();
  private final Sums sums = new Sums();
  private double re;
  private double im;
  private int count;

  FadedCarriers(int size, Multitone bank, int[] used, int lead, int length) {
    this.size = size;
    this.used = used;
    this.lead = lead;
    this.length = length;
    period = bank.symbolPeriod();
    rolloff = bank.rolloff();
    fft = Fft.of(2 * Integer.highestOneBit(length));
    Arrays.setAll(filters, unused -> new Iq(fft.size()));
  }

  /** Chooses the carriers and makes their filters. With an infinite noise it chooses none. */
  void follow(Iq response, double delay, double noise) {
    count = 0;
    if (Double.isInfinite(noise)) {
      return;
    }
    double perPeriod = size / (4 * Math.PI * period);
    for (int bin : used) {
      look(response, bin, delay);
      double slopeRe = (near.re[2] - near.re[0]) * perPeriod;
      double slopeIm = (near.im[2] - near.im[0]) * perPeriod;
      double interference = 2 * (slopeRe * slopeRe + slopeIm * slopeIm);
      if (interference > OVER_SIGNAL * near.power(1) && interference > OVER_NOISE * noise) {
        choose(bin, interference / (near.power(1) + noise));
      }
    }
    for (int i = 0; i < count; i++) {
      look(response, bins[i], delay);
      design(bins[i], delay, noise, filters[i]);
    }
  }

  /** Replaces those carriers in the spectrum of a window that starts at {@code from}. */
  void apply(Iq samples, int from, Iq spectrum) {
    for (int i = 0; i < count; i++) {
      SAMPLES.correlate(samples, from, filters[i], 0, length, sums);
      spectrum.set(bins[i], sums.re, sums.im);
    }
  }

  private void choose(int bin, double harm) {
    int least = 0;
    for (int i = 1; i < count; i++) {
      least = harms[i] < harms[least] ? i : least;
    }
    if (count < MOST || harm > harms[least]) {
      int place = count < MOST ? count++ : least;
      bins[place] = bin;
      harms[place] = harm;
    }
  }

  private void look(Iq response, int bin, double delay) {
    for (int side = -1; side <= 1; side++) {
      phasor.set(side * delay / size);
      phasor.turn(response, Math.floorMod(bin + side, size), near, side + 1);
    }
  }

  /** The pulse as received, over the noise and all the power that the symbol rate folds onto it. */
  private void design(int bin, double delay, double noise, Iq filter) {
    int points = fft.size();
    double centre = (double) bin / size;
    double edge = (1 + rolloff) / (2 * period);
    double gain = Double.MIN_NORMAL;
    filter.clear();
    for (int i = (int) Math.ceil((centre - edge) * points); i < (centre + edge) * points; i++) {
      double cycles = (double) i / points - centre;
      double alias = receive(cycles - Math.copySign(1.0 / period, cycles));
      double power = receive(cycles);
      double weight = 1 / (power + alias + noise);
      gain += power * weight;
      int at = Math.floorMod(i, points);
      filter.set(at, re * weight, im * weight);
      phasor.set(-cycles * (period / 2.0 + delay) - (double) i * lead / points);
      phasor.turn(filter, at, filter, at);
    }
    double scale = Math.sqrt((double) size / period) / gain;
    phasor.re = scale * near.re[1];
    phasor.im = -scale * near.im[1];
    for (int i = (int) Math.ceil((centre - edge) * points); i < (centre + edge) * points; i++) {
      int at = Math.floorMod(i, points);
      phasor.turn(filter, at, filter, at);
    }
    fft.inverse(filter, filter);
  }

  /** Sets re and im to pulse times channel, this far from the carrier, and returns their power. */
  private double receive(double cycles) {
    double into = (Math.abs(cycles) * period - (1 - rolloff) / 2) / rolloff;
    double pulse = into <= 0 ? 1 : into >= 1 ? 0 : phasor.set(into / 4).re;
    double x = cycles * size;
    re = pulse * parabola(near.re, x);
    im = pulse * parabola(near.im, x);
    return re * re + im * im;
  }

  private static double parabola(float[] y, double x) {
    return y[1] + x * (y[2] - y[0]) / 2 + x * x * (y[2] - 2 * y[1] + y[0]) / 2;
  }
}
