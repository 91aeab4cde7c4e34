package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Follows a channel that moves from block to block: a Kalman filter on each tap and its slope, fed
 * by decisions. Taps are few and move smoothly even where a carrier passes through a null, so that
 * carrier comes back with the right phase.
 *
 * <p>The covariance between taps is left out, which makes a block cost five transforms in place of
 * a matrix inversion. Each tap's process noise is raised while its corrections keep pointing one
 * way and lowered while they alternate, so taps with no path cost next to no noise. Allocates
 * nothing once built.
 */
final class TapKalman {
  /**
   * Conjugate-gradient steps towards the exact update, for the coupling that null carriers give.
   */
  private static final int STEPS = 2;

  /** Each block changes the logarithm of a process noise by this times a correlation. */
  private static final double ADAPTATION = 0.25;

  private static final int SIZE_MEMORY = 8;

  /** Process noises in units of a measurement's variance. They give gains of 0.008 and 0.88. */
  private static final double LEAST_MOTION = 1e-9;

  private static final double MOST_MOTION = 20;

  /** A tap at this has a gain of 0.05, and is as well served by a plain average. */
  private static final double STILL_MOTION = 2e-6;

  /** Slopes that nothing measures, as at null carriers, die away over some 500 blocks. */
  private static final float SLOPE_KEPT = 0.998f;

  private final Band band;
  private final int size;
  private final int[] window;
  private final DelayGrid grid;
  private final Iq response;
  private final Iq slope;
  private final Iq residual;
  private final Iq gradient;
  private final Iq direction;
  private final Iq spectrum;
  private final Iq correction;
  private final Iq lastCorrection;
  private final float[] weights;
  private final Sums sums = new Sums();
  private final Phasor phasor = new Phasor();

  /** By tap, in units of a measurement's variance: the covariance of value and slope. */
  private final double[] valueVariance;

  private final double[] covariance;
  private final double[] slopeVariance;
  private final double[] motion;
  private final double[] correctionSize;
  private final double[] spare;
  private int heading = 1;
  private double usualInformation;

  /** It moves {@code response}, whose taps lie at the delays from {@code first} to {@code last}. */
  TapKalman(Band band, Iq response, int first, int last) {
    this.band = band;
    this.response = response;
    size = band.size();
    grid = new DelayGrid(band);
    int taps = grid.size();
    int firstTap = first * grid.tapsPerSample();
    window =
        IntStream.rangeClosed(firstTap, Math.min(last * grid.tapsPerSample(), firstTap + taps - 1))
            .map(d -> Math.floorMod(d, taps))
            .toArray();
    slope = new Iq(size);
    residual = new Iq(size);
    gradient = new Iq(taps);
    direction = new Iq(taps);
    spectrum = new Iq(size);
    correction = new Iq(taps);
    lastCorrection = new Iq(taps);
    weights = new float[size];
    valueVariance = new double[taps];
    covariance = new double[taps];
    slopeVariance = new double[taps];
    motion = new double[taps];
    correctionSize = new double[taps];
    spare = new double[taps];
  }

  /**
   * Starts with each tap's process noise in proportion to its power.
   *
   * @param firstSlope the change in a block of the response's own bins; null for none
   * @param shift how much later the window starts than it did for that slope
   * @param radians how far a path is thought to turn in a block
   */
  void start(@Nullable Iq firstSlope, int shift, double radians, double noise) {
    slope.clear();
    for (int from = 0; firstSlope != null && from < size; from += band.blockBins()) {
      firstSlope.copyTo(0, slope, from, band.blockBins());
    }
    shift(shift);
    SPECTRA.scale(response, band.shape(), spectrum, 0, size);
    grid.toTaps(spectrum, gradient);
    Arrays.fill(motion, LEAST_MOTION);
    double turning = radians * radians;
    for (int tap : window) {
      double measured = gradient.power(tap) / (band.blockBins() * noise);
      motion[tap] = Math.max(STILL_MOTION, Math.min(MOST_MOTION, measured * turning * turning));
      valueVariance[tap] = Math.min(2, 0.05 + measured * turning);
      covariance[tap] = 0;
      slopeVariance[tap] = Math.min(1, measured * turning);
      correctionSize[tap] = 0;
    }
    lastCorrection.clear();
    heading = 1;
    usualInformation = 0;
  }

  /** Goes on by this many blocks, which may be a fraction or negative. */
  void predict(double blocks) {
    SPECTRA.blend(response, 1, slope, 0, (float) blocks, 0, size);
    int towards = blocks < 0 ? -1 : 1;
    if (towards != heading) {
      heading = towards;
      lastCorrection.clear();
    }
    double ahead = Math.abs(blocks);
    for (int tap : window) {
      // Bounded, so that a long coast does not make the next block the only one that counts.
      if (valueVariance[tap] < 10 * MOST_MOTION) {
        valueVariance[tap] +=
            ahead * (2 * covariance[tap] + ahead * slopeVariance[tap]) + motion[tap] / 4;
        covariance[tap] += ahead * slopeVariance[tap] + motion[tap] / 2;
        slopeVariance[tap] += motion[tap];
      }
    }
  }

  /** Learns from a block, with the estimate of what was sent in it and that estimate's variance. */
  void correct(Iq received, Iq sent, float[] variances) {
    residual.clear();
    Arrays.fill(weights, 0f);
    SPECTRA.accumulate(received, sent, variances, residual, weights, 0, size);
    float[] shape = band.shape();
    float information = Float.MIN_NORMAL;
    for (int bin = 0; bin < size; bin++) {
      weights[bin] *= shape[bin];
      information += weights[bin];
    }
    SPECTRA.subtractScaled(residual, 1, weights, response, 0, size);
    usualInformation += usualInformation == 0 ? information : (information - usualInformation) / 32;
    solve();
    double share = information / usualInformation;
    direction.clear();
    for (int tap : window) {
      double slopeGain = heading * covariance[tap] / valueVariance[tap];
      direction.set(tap, slopeGain * correction.re[tap], slopeGain * correction.im[tap]);
      double innovation = valueVariance[tap] + 1 / share;
      slopeVariance[tap] -= covariance[tap] * covariance[tap] / innovation;
      covariance[tap] *= 1 - valueVariance[tap] / innovation;
      valueVariance[tap] *= 1 - valueVariance[tap] / innovation;
      adapt(tap);
    }
    grid.toBins(direction, spectrum);
    SPECTRA.blend(slope, SLOPE_KEPT, spectrum, 0, 1, 0, size);
  }

  /** Allows for windows that start {@code shift} block samples later from now on. */
  void shift(int shift) {
    for (int bin = 0; bin < size; bin++) {
      phasor.set((double) bin * shift / band.blockBins()).turn(slope, bin, slope, bin);
    }
    int by = shift * band.oversampling() * grid.tapsPerSample();
    move(motion, by, LEAST_MOTION);
    move(valueVariance, by, 0.05);
    move(covariance, by, 0);
    move(slopeVariance, by, 0);
    move(correctionSize, by, 0);
    lastCorrection.clear();
  }

  /** How far all paths together turn in a block, in radians. */
  double commonRadians() {
    SPECTRA.weightedProduct(slope, response, band.shape(), 0, size, sums);
    return sums.im / energy(response, band.shape());
  }

  /** Takes this many radians a block out of the slopes, since the carrier now has them. */
  void removeRadians(double radians) {
    float turn = (float) radians;
    for (int bin = 0; bin < size; bin++) {
      slope.re[bin] += turn * response.im[bin];
      slope.im[bin] -= turn * response.re[bin];
    }
  }

  /** How much later all paths together come in each block, in block samples. */
  double delayRate() {
    SPECTRA.scale(response, band.radians(), spectrum, 0, size);
    SPECTRA.weightedProduct(slope, spectrum, band.shape(), 0, size, sums);
    return -sums.im / energy(spectrum, band.shape());
  }

  /** How much of the slopes such a delay explains. */
  double delayShare() {
    double rate = delayRate();
    return rate * rate * energy(spectrum, band.shape()) / energy(slope, band.shape());
  }

  /** The mean square of the radians by which the paths turn in a block. */
  double squaredRadians() {
    return energy(slope, band.shape()) / energy(response, band.shape());
  }

  /** Whether no tap moves enough to need its slope. */
  boolean still() {
    for (int tap : window) {
      if (motion[tap] > STILL_MOTION) {
        return false;
      }
    }
    return true;
  }

  /**
   * The correction that the measurement and the taps' variances agree on, added to the response.
   */
  private void solve() {
    correction.clear();
    direction.clear();
    double previous = Double.POSITIVE_INFINITY;
    for (int step = 0; step < STEPS; step++) {
      grid.toTaps(residual, gradient);
      double norm = 0;
      for (int tap : window) {
        double prior = usualInformation / valueVariance[tap];
        gradient.re[tap] -= (float) (prior * correction.re[tap]);
        gradient.im[tap] -= (float) (prior * correction.im[tap]);
        spare[tap] = 1 / (prior + usualInformation);
        norm += spare[tap] * gradient.power(tap);
      }
      if (!(norm > 0)) {
        return;
      }
      double curvature = 0;
      for (int tap : window) {
        direction.set(
            tap,
            spare[tap] * gradient.re[tap] + norm / previous * direction.re[tap],
            spare[tap] * gradient.im[tap] + norm / previous * direction.im[tap]);
        curvature += direction.power(tap) * usualInformation / valueVariance[tap];
      }
      previous = norm;
      grid.toBins(direction, spectrum);
      float length = (float) (norm / (curvature + energy(spectrum, weights)));
      SPECTRA.blend(correction, 1, direction, 0, length, 0, grid.size());
      SPECTRA.blend(response, 1, spectrum, 0, length, 0, size);
      SPECTRA.subtractScaled(residual, length, weights, spectrum, 0, size);
    }
  }

  private void adapt(int tap) {
    double power = correction.power(tap);
    correctionSize[tap] +=
        correctionSize[tap] == 0 ? power : (power - correctionSize[tap]) / SIZE_MEMORY;
    double product =
        correction.re[tap] * lastCorrection.re[tap] + correction.im[tap] * lastCorrection.im[tap];
    double alike = Math.max(-2, Math.min(2, product / (correctionSize[tap] + Double.MIN_NORMAL)));
    // A first-order exp would drift downwards.
    double factor = (2 + ADAPTATION * alike) / (2 - ADAPTATION * alike);
    motion[tap] = Math.max(LEAST_MOTION, Math.min(MOST_MOTION, motion[tap] * factor));
    lastCorrection.re[tap] = correction.re[tap];
    lastCorrection.im[tap] = correction.im[tap];
  }

  private void move(double[] byTap, int by, double fresh) {
    Arrays.fill(spare, fresh);
    for (int tap : window) {
      spare[tap] = byTap[tap];
    }
    for (int tap : window) {
      byTap[tap] = spare[Math.floorMod(tap + by, grid.size())];
    }
  }

  private double energy(Iq values, float[] by) {
    SPECTRA.weightedProduct(values, values, by, 0, size, sums);
    return sums.re + Double.MIN_NORMAL;
  }
}
