package blocklock.dsp.sync;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.Multitone;
import blocklock.dsp.waveform.Waveform;
import java.util.Objects;

/**
 * Detection, timing and carrier offset of filtered multitone, by the general estimators of
 * López-Salcedo and others (2013) in a form that costs a few products a sample.
 *
 * <p>The pulses are orthonormal, so CML (27) and UML (32) both maximize r' B B' r: the energy out
 * of the matched bank. With every carrier counted, B B' has diagonals only at multiples q of the
 * block size N, and the offset v is found modulo a carrier. The pulse is narrower than twice the
 * symbol rate, so along such a diagonal there is only a constant and one sinusoid of the symbol
 * period P. At a delay t the energy is therefore E(v) + Re(Z(v) exp(2 pi i t / P)), where E sums
 * the lag products and Z their sinusoids. The angle of Z gives the delay with no search.
 *
 * <p>Noise of any colour, DC and tones add to E and not to Z. The test for a signal is how well the
 * Z of separate pieces agree, which needs no knowledge of the noise.
 */
public final class MultitoneCorrelator implements Detector, TimingEstimator {
  /** The weights of the lags have their main lobe within this many periods over the rolloff. */
  private static final double LOBE = 1.5;

  private static final int MOST_LAGS = 48;
  private static final int PIECES = 24;

  /** Products are summed over this many periods at a time, since one is short for the kernels. */
  private static final int FOLDED_PERIODS = 4;

  /** Less than this share of the power is rounding error. */
  private static final double LEAST_SHARE = 0.005;

  private static final double OFFSET_RESOLUTION_CARRIERS = 1e-5;

  private final int size;
  private final int period;
  private final int lags;
  private final int overhang;

  /** The constant of each diagonal, counted twice for the one that mirrors it. */
  private final double[] constants;

  /** The same for its sinusoid, with the phase that it has at a delay of 0. */
  private final Iq sinusoids;

  /** The size of Z for a clean signal of unit energy. */
  private final double cleanSize;

  private final Iq rising;
  private final Iq falling;
  private final Iq fold;

  /** The sum of the products at each lag. */
  private final Iq totals;

  /** Their parts at plus and minus the symbol rate in each piece, and last in all together. */
  private final Iq[] upper = new Iq[PIECES + 1];

  private final Iq[] lower = new Iq[PIECES + 1];
  private final float[] cost;
  private final Sums sums = new Sums();
  private final Phasor phasor = new Phasor();
  private double steady;
  private double cyclicRe;
  private double cyclicIm;
  private double delay;
  private double offsetCarriers;
  private double signalShare;

  public MultitoneCorrelator(Waveform waveform) {
    Multitone bank = Objects.requireNonNull(waveform.multitone(), "needs filtered multitone");
    size = waveform.blockSize();
    period = bank.symbolPeriod();
    overhang = bank.overhang();
    double periods = Math.min(bank.halfSpan(), LOBE / bank.rolloff());
    lags = 1 + (int) Math.min(MOST_LAGS, periods * period / size);
    rising = new Iq(FOLDED_PERIODS * period);
    falling = new Iq(rising.length());
    for (int i = 0; i < rising.length(); i++) {
      phasor.set((double) i / period);
      rising.set(i, phasor.re, phasor.im);
      falling.set(i, phasor.re, -phasor.im);
    }
    constants = new double[lags];
    sinusoids = new Iq(lags);
    cleanSize = weighLags(bank.pulse(size, -overhang, period + 2 * overhang));
    fold = new Iq(rising.length());
    totals = new Iq(lags);
    for (int piece = 0; piece <= PIECES; piece++) {
      upper[piece] = new Iq(lags);
      lower[piece] = new Iq(lags);
    }
    cost = new float[period];
  }

  /** A period for each piece, and room for a whole pulse. */
  @Override
  public int minimumSamples() {
    return PIECES * period + 2 * overhang;
  }

  /** Returns the whole sample nearest to where a block starts on the paths' mean delay. */
  @Override
  public int estimate(Iq samples, int count) {
    locate(samples, count);
    for (int start = 0; start < period; start++) {
      double energy = steady + cyclicRe * rising.re[start] - cyclicIm * rising.im[start];
      cost[start] = (float) (1 - energy * size / (period * (totals.re[0] + Double.MIN_NORMAL)));
    }
    return start();
  }

  @Override
  public double significance(Iq samples, int count) {
    locate(samples, count);
    if (!(signalShare > LEAST_SHARE)) {
      return 0;
    }
    double together = cyclicRe * cyclicRe + cyclicIm * cyclicIm;
    double apart = 0;
    for (int piece = 0; piece < PIECES; piece++) {
      evaluate(offsetCarriers, piece);
      apart += cyclicRe * cyclicRe + cyclicIm * cyclicIm;
    }
    // For independent terms of mean 0, the chance of as much at one offset is (1 - alike)^(n - 1).
    double alike = together / (PIECES * apart);
    return -(PIECES - 1) * Math.log(Math.max(1e-9, 1 - alike)) - Math.log(2 * lags);
  }

  @Override
  public int start() {
    return Math.floorMod(Math.round(delay), period);
  }

  @Override
  public double fraction() {
    return delay - (double) Math.round(delay);
  }

  /** The share of the energy that the symbols cannot explain, (26), at the best offset. */
  @Override
  public float[] cost() {
    return cost;
  }

  @Override
  public double offsetCarriers() {
    return offsetCarriers;
  }

  @Override
  public double signalShare() {
    return signalShare;
  }

  /** Finds each diagonal's constant and sinusoid from the pulse, and returns {@link #cleanSize}. */
  private double weighLags(float[] pulse) {
    double clean = 0;
    for (int lag = 0; lag < lags; lag++) {
      double constant = 0;
      double re = 0;
      double im = 0;
      for (int i = 0; i + lag * size < pulse.length; i++) {
        double product = (double) pulse[i] * pulse[i + lag * size] / size;
        int place = Math.floorMod(i - overhang, period);
        constant += product;
        re += product * rising.re[place];
        im += product * rising.im[place];
      }
      int copies = lag == 0 ? 1 : 2;
      constants[lag] = copies * constant;
      sinusoids.set(lag, copies * re, copies * im);
      clean += 2 * copies * (re * re + im * im);
    }
    return clean;
  }

  private void locate(Iq samples, int count) {
    if (count < minimumSamples()) {
      throw new IllegalArgumentException(
          "the estimate needs " + minimumSamples() + " samples, not " + count);
    }
    correlate(samples, (count - (lags - 1) * size) / period);
    offsetCarriers = Phasor.wrap(bestOffset());
    evaluate(offsetCarriers, PIECES);
    delay = -period * Phasor.turns(cyclicRe, cyclicIm);
    signalShare = Math.hypot(cyclicRe, cyclicIm) / (cleanSize * totals.re[0] + Double.MIN_NORMAL);
  }

  private void correlate(Iq samples, int periods) {
    totals.clear();
    upper[PIECES].clear();
    lower[PIECES].clear();
    for (int piece = 0; piece < PIECES; piece++) {
      int from = piece * periods / PIECES * period;
      int to = (piece + 1) * periods / PIECES * period;
      int length = Math.min(fold.length(), to - from);
      for (int lag = 0; lag < lags; lag++) {
        fold.clear(0, length);
        for (int at = from; at < to; at += length) {
          SAMPLES.addLagProducts(samples, at, lag * size, fold, 0, Math.min(length, to - at));
        }
        SAMPLES.sum(fold, 0, length, sums);
        add(totals, lag);
        project(rising, upper, piece, lag, length);
        project(falling, lower, piece, lag, length);
      }
    }
  }

  private void project(Iq tone, Iq[] parts, int piece, int lag, int length) {
    SAMPLES.correlate(fold, 0, tone, 0, length, sums);
    parts[piece].set(lag, sums.re, sums.im);
    add(parts[PIECES], lag);
  }

  private void add(Iq total, int lag) {
    total.set(lag, total.re[lag] + sums.re, total.im[lag] + sums.im);
  }

  /** A grid with four points to the narrowest lobe, then halving steps. */
  private double bestOffset() {
    double step = 0.25 / lags;
    double best = 0;
    double most = Double.NEGATIVE_INFINITY;
    for (int point = 0; point < 4 * lags; point++) {
      double energy = energyAtBestDelay(point * step);
      if (energy > most) {
        most = energy;
        best = point * step;
      }
    }
    while ((step /= 2) > OFFSET_RESOLUTION_CARRIERS) {
      double below = energyAtBestDelay(best - step);
      double above = energyAtBestDelay(best + step);
      if (Math.max(below, above) > most) {
        most = Math.max(below, above);
        best += above > below ? step : -step;
      }
    }
    return best;
  }

  private double energyAtBestDelay(double offset) {
    evaluate(offset, PIECES);
    return steady + Math.sqrt(cyclicRe * cyclicRe + cyclicIm * cyclicIm);
  }

  /** Sets E for all pieces, and Z for one. */
  private void evaluate(double offset, int piece) {
    Iq up = upper[piece];
    Iq down = lower[piece];
    steady = 0;
    cyclicRe = 0;
    cyclicIm = 0;
    phasor.set(-offset);
    double cos = 1;
    double sin = 0;
    for (int lag = 0; lag < lags; lag++) {
      steady += constants[lag] * (totals.re[lag] * cos - totals.im[lag] * sin);
      // The upper part plus the conjugate of the lower, each with the offset taken off.
      double re = (up.re[lag] + down.re[lag]) * cos - (up.im[lag] + down.im[lag]) * sin;
      double im = (up.re[lag] - down.re[lag]) * sin + (up.im[lag] - down.im[lag]) * cos;
      cyclicRe += re * sinusoids.re[lag] - im * sinusoids.im[lag];
      cyclicIm += re * sinusoids.im[lag] + im * sinusoids.re[lag];
      double nextCos = cos * phasor.re - sin * phasor.im;
      sin = cos * phasor.im + sin * phasor.re;
      cos = nextCos;
    }
  }
}
