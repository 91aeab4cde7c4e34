package blocklock.dsp.channel;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Constellation;
import java.util.Arrays;

/**
 * The response of each OFDM carrier from its data: the size from the mean power, and the phase, but
 * for a quarter turn, from the mean fourth power (for BPSK, a half turn and the square).
 */
final class FourthPowerEstimator {
  private final int[] used;
  private final int size;
  private final int order;
  private final Iq moments;
  private final float[] power;
  private final float[] momentPower;
  private final int[] counts;
  private final float[] variances;
  private final int[] choices;
  private final AmbiguitySearch search;
  private final Phasor phasor = new Phasor();

  FourthPowerEstimator(BlockLayout layout, int guard) {
    used = layout.used();
    size = layout.waveform().blockSize();
    order = layout.waveform().constellation() == Constellation.BPSK ? 2 : 4;
    moments = new Iq(size);
    power = new float[size];
    momentPower = new float[size];
    counts = new int[size];
    variances = new float[size];
    choices = new int[size];
    search = new AmbiguitySearch(used, size, guard);
  }

  void clear() {
    moments.clear();
    Arrays.fill(power, 0f);
    Arrays.fill(momentPower, 0f);
    Arrays.fill(counts, 0);
  }

  /** Adds the data cells of a block whose carrier has this phase, in turns. */
  void add(Iq spectrum, int[] data, double phase) {
    // The fourth power of a square constellation lies on the negative axis.
    phasor.set(-order * phase + (order == 4 ? 0.5 : 0));
    for (int bin : data) {
      double re = spectrum.re[bin];
      double im = spectrum.im[bin];
      for (int reached = 1; reached < order; reached *= 2) {
        double squareRe = re * re - im * im;
        im *= 2 * re;
        re = squareRe;
      }
      moments.re[bin] += (float) (re * phasor.re - im * phasor.im);
      moments.im[bin] += (float) (re * phasor.im + im * phasor.re);
      power[bin] += (float) spectrum.power(bin);
      momentPower[bin] += (float) (re * re + im * im);
      counts[bin]++;
    }
  }

  /**
   * Writes the response, which is {@code pilots} where {@code pilotEnergy} is above 0, and the
   * inverse variance of each bin.
   */
  void estimate(Iq pilots, float[] pilotEnergy, double noise, Iq response, float[] weights) {
    response.clear();
    Arrays.fill(variances, Float.POSITIVE_INFINITY);
    for (int bin : used) {
      choices[bin] = 1;
      if (pilotEnergy[bin] > 0) {
        pilots.copyTo(bin, response, bin, 1);
        variances[bin] = (float) (noise / pilotEnergy[bin] + 1e-3);
      } else if (counts[bin] > 0) {
        double gain = Math.max(0, power[bin] / counts[bin] - noise);
        phasor.set(Phasor.turns(moments.re[bin], moments.im[bin]) / order);
        response.set(bin, Math.sqrt(gain) * phasor.re, Math.sqrt(gain) * phasor.im);
        double scatter =
            momentPower[bin] / (moments.power(bin) + Float.MIN_NORMAL) - 1.0 / counts[bin];
        double phaseVariance = Math.min(0.25, scatter / (order * order));
        variances[bin] = (float) (gain * phaseVariance + (0.1 * gain + noise) / counts[bin] + 1e-3);
        choices[bin] = order;
      } else {
        variances[bin] = 1e3f;
      }
    }
    search.turn(response, variances, choices);
    for (int bin = 0; bin < size; bin++) {
      weights[bin] = 1 / variances[bin];
    }
  }
}
