package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.BlockLayout;

/**
 * Takes noise out of a response that was measured on every carrier, knowing nothing of the paths.
 *
 * <p>It writes the response, less its mean delay, as a sum of cosines over the band. Their order
 * grows with a path's distance from that delay, and unlike an FFT's terms they see no jump at the
 * band's ends. Each group of terms is shrunk by the share of it that is noise (Cai 1999). A short
 * channel thus keeps a few terms, and one that outlasts the guard loses none that it needs. The
 * upper half of the orders is one group, which is what remains and so need not be computed.
 */
final class CarrierSmoother {
  private static final int GROUP = 4;

  /** A group is dropped under this many times the noise's energy, as 96% of empty ones are. */
  private static final double LEAST_ENERGY = 2;

  private final int[] used;
  private final int size;
  private final float[][] cosines;
  private final Iq terms;
  private final Iq ramp;
  private final Iq quadrature;
  private final Phasor phasor = new Phasor();
  private final Sums sums = new Sums();

  /** The {@code used} bins are in the order of their carriers. */
  CarrierSmoother(int[] used, int size) {
    this.used = used;
    this.size = size;
    terms = new Iq(used.length / 2 / GROUP * GROUP);
    ramp = new Iq(size);
    quadrature = new Iq(size);
    cosines = new float[terms.length()][size];
    int lowest = BlockLayout.carrier(used[0], size);
    int width = BlockLayout.carrier(used[used.length - 1], size) - lowest + 1;
    for (int order = 0; order < cosines.length; order++) {
      for (int bin : used) {
        double place = (BlockLayout.carrier(bin, size) - lowest + 0.5) / width;
        cosines[order][bin] = (float) Math.cos(Math.PI * order * place);
      }
      orthonormalize(order);
    }
  }

  /** Writes {@code exp(j 2 pi turns k)} for each carrier k, in FFT order. */
  static void fillRamp(Iq ramp, double turns, Phasor step) {
    step.set(turns);
    int size = ramp.length();
    double re = 1;
    double im = 0;
    ramp.set(0, 1, 0);
    for (int k = 1; 2 * k <= size; k++) {
      double next = re * step.re - im * step.im;
      im = re * step.im + im * step.re;
      re = next;
      ramp.set(k, re, im);
      ramp.set(size - k, re, -im);
    }
  }

  /** Smooths a response whose bins have errors of this variance. Unused bins must be 0. */
  void smooth(Iq response, double variance) {
    fillRamp(ramp, meanSlope(response), phasor);
    for (int bin = 0; bin < size; bin++) {
      quadrature.re[bin] = -ramp.im[bin];
      quadrature.im[bin] = ramp.re[bin];
    }
    double rest = 0;
    for (int bin : used) {
      rest += response.power(bin);
    }
    for (int order = 0; order < cosines.length; order++) {
      SPECTRA.weightedProduct(response, ramp, cosines[order], 0, size, sums);
      terms.set(order, sums.re, sums.im);
      rest -= terms.power(order);
    }
    float restKept = kept(rest / (used.length - cosines.length), variance);
    SPECTRA.blend(response, restKept, response, 0, 0, 0, size);
    for (int from = 0; from < cosines.length; from += GROUP) {
      float less = restKept - kept(terms.meanPower(from, GROUP), variance);
      for (int order = from; less != 0 && order < from + GROUP; order++) {
        SPECTRA.subtractScaled(response, less * terms.re[order], cosines[order], ramp, 0, size);
        SPECTRA.subtractScaled(
            response, less * terms.im[order], cosines[order], quadrature, 0, size);
      }
    }
  }

  private static float kept(double power, double variance) {
    return power > LEAST_ENERGY * variance ? (float) (1 - variance / power) : 0;
  }

  /** The turns from one carrier to the next. */
  private double meanSlope(Iq response) {
    float re = 0;
    float im = 0;
    for (int i = 1; i < used.length; i++) {
      int bin = used[i];
      int below = used[i - 1];
      if (bin == below + 1) {
        re += response.re[bin] * response.re[below] + response.im[bin] * response.im[below];
        im += response.im[bin] * response.re[below] - response.re[bin] * response.im[below];
      }
    }
    return Phasor.turns(re, im);
  }

  /** Gram and Schmidt's method, since cosines are not orthogonal on a band with holes. */
  private void orthonormalize(int order) {
    float[] cosine = cosines[order];
    for (int lower = 0; lower < order; lower++) {
      float overlap = dot(cosine, cosines[lower]);
      for (int bin : used) {
        cosine[bin] -= overlap * cosines[lower][bin];
      }
    }
    float norm = (float) Math.sqrt(dot(cosine, cosine));
    for (int bin : used) {
      cosine[bin] /= norm;
    }
  }

  private float dot(float[] one, float[] other) {
    double sum = 0;
    for (int bin : used) {
      sum += one[bin] * other[bin];
    }
    return (float) sum;
  }
}
