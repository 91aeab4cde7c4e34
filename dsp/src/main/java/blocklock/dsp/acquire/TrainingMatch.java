package blocklock.dsp.acquire;

import static blocklock.dsp.kernel.Kernels.SAMPLES;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.frontend.History;
import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.KnownCells;
import blocklock.dsp.waveform.PacketPlan;

/**
 * Looks for a packet's first two known blocks near a given time. Each block's matched filter shows
 * the channel's paths. Their product, lag by lag, is the power of the paths turned by the carrier
 * offset, and averages to nothing unless both blocks are there.
 */
final class TrainingMatch {
  /**
   * The least product over a prefix's lags, in deviations of what noise or data gives. A sum of 16
   * such products exceeds it about once in a million.
   */
  private static final double DEVIATIONS = 5;

  /** Both blocks must show the same paths. One block beside data does so once in 1000 times. */
  private static final double LEAST_COHERENCE = 0.65;

  /** A path of this share of the strongest is no side lobe: those stay under 1/20. */
  private static final double FIRST_PATH = 1 / 8.0;

  /** The weight that a path loses at the prefix's ends: enough to centre the paths, and no more. */
  private static final double CENTRING = 0.02;

  private final int guard;
  private final int blockLength;
  private final int repetition;

  /** How far from the given time it looks, either way. */
  private final int reach;

  private final int lags;
  private final double threshold;
  private final Iq firstFilter;
  private final Iq secondFilter;
  private final Iq samples;
  private final Iq first;
  private final Iq second;
  private final Iq products;
  private final float[] profile;
  private final float[] weights;
  private final Phasor phasor = new Phasor();
  private final Sums sums = new Sums();

  TrainingMatch(PacketPlan plan) {
    guard = plan.guard();
    blockLength = plan.blockLength();
    repetition = plan.repetitionLength();
    reach = 2 * plan.period() + guard;
    lags = 2 * reach;
    double carriers = (double) plan.training().used().length / plan.grid().blockSize();
    threshold = DEVIATIONS * Math.sqrt(guard / carriers) / (blockLength * carriers);
    firstFilter = matchedFilter(plan, 0);
    secondFilter = matchedFilter(plan, 1);
    samples = new Iq(lags + length());
    first = new Iq(lags);
    second = new Iq(lags);
    products = new Iq(lags);
    profile = new float[lags];
    weights = new float[2 * guard + 1];
    for (int i = 0; i < weights.length; i++) {
      double out = Math.abs(i - guard) / (guard / 2.0);
      weights[i] = (float) (out <= 1 ? 1 - CENTRING * out * out : (1 - CENTRING) * (2 - out));
    }
  }

  /** The samples in the two blocks. */
  int length() {
    return 2 * blockLength;
  }

  /** The samples that it reads after the given time. */
  int lookAhead() {
    return reach + length();
  }

  /** The most by which a packet starts before the given time. */
  int lookBack() {
    return reach + repetition;
  }

  /**
   * Returns whether the blocks begin near {@code time}, and if so describes the packet but for its
   * DC. The {@code frequency} must be right to half a turn in a block.
   */
  boolean find(History history, long time, double frequency, Arrival out) {
    read(history, time - reach, frequency);
    SPECTRA.filter(samples, 0, firstFilter, first, 0, lags);
    SPECTRA.filter(samples, blockLength, secondFilter, second, 0, lags);
    SPECTRA.multiplyConjugate(second, first, products, 0, lags);
    int from = strongestLags();
    SAMPLES.correlate(second, 0, first, from, from + guard, sums);
    double size = Math.sqrt((double) sums.re * sums.re + (double) sums.im * sums.im);
    double power = samples.meanPower(from + guard / 2, length());
    if (!(size > threshold * power && size > LEAST_COHERENCE * sums.energy)) {
      return false;
    }
    for (int lag = 0; lag < lags; lag++) {
      profile[lag] =
          (float) ((products.re[lag] * (sums.re / size)) + products.im[lag] * (sums.im / size));
    }
    int centre = centreOfPaths(from + guard / 2);
    out.window = time - reach + centre + guard / 2;
    out.start = time - reach + firstPath(centre) - repetition;
    out.frequency = frequency + Phasor.turns(sums.re, sums.im) / blockLength;
    out.power = power;
    return true;
  }

  /** Fetches the samples, less their mean and the carrier. */
  private void read(History history, long from, double frequency) {
    int count = samples.length();
    history.copyTo(from, samples, count);
    SAMPLES.sum(samples, 0, count, sums);
    float meanRe = sums.re / count;
    float meanIm = sums.im / count;
    phasor.set(-frequency);
    double turnRe = 1;
    double turnIm = 0;
    for (int i = 0; i < count; i++) {
      float re = samples.re[i] - meanRe;
      float im = samples.im[i] - meanIm;
      samples.set(i, re * turnRe - im * turnIm, re * turnIm + im * turnRe);
      double next = turnRe * phasor.re - turnIm * phasor.im;
      turnIm = turnRe * phasor.im + turnIm * phasor.re;
      turnRe = next;
    }
  }

  /** The first of the lags, a prefix of them, whose products have the largest sum. */
  private int strongestLags() {
    double re = 0;
    double im = 0;
    double most = 0;
    int best = 0;
    for (int lag = 0; lag < lags; lag++) {
      re += products.re[lag] - (lag < guard ? 0 : products.re[lag - guard]);
      im += products.im[lag] - (lag < guard ? 0 : products.im[lag - guard]);
      if (lag >= guard - 1 && re * re + im * im > most) {
        most = re * re + im * im;
        best = lag + 1 - guard;
      }
    }
    return best;
  }

  /** The lag to put in the middle of the prefix. A path counts less the further it sticks out. */
  private int centreOfPaths(int near) {
    int best = near;
    float most = 0;
    for (int centre = near - guard / 2; centre <= near + guard / 2; centre++) {
      float sum = 0;
      for (int lag = Math.max(0, centre - guard); lag < Math.min(lags, centre + guard); lag++) {
        sum += profile[lag] * weights[lag - centre + guard];
      }
      if (sum > most) {
        most = sum;
        best = centre;
      }
    }
    return best;
  }

  private int firstPath(int centre) {
    int from = Math.max(0, centre - guard / 2 - 1);
    int last = Math.min(lags - 1, centre + guard / 2);
    float strongest = 0;
    for (int lag = from; lag <= last; lag++) {
      strongest = Math.max(strongest, profile[lag]);
    }
    int lag = from;
    while (lag < last
        && (profile[lag] < FIRST_PATH * strongest || profile[lag] < profile[lag + 1])) {
      lag++;
    }
    return lag;
  }

  /** Its output is the gain of a path, for a block of unit power. */
  private static Iq matchedFilter(PacketPlan plan, int number) {
    int size = plan.grid().blockSize();
    KnownCells known = plan.training().block(number).pilots();
    Iq body = new Iq(size);
    for (int i = 0; i < known.count(); i++) {
      body.set(known.indexes()[i], known.values().re[i], known.values().im[i]);
    }
    Fft.of(size).inverse(body, body);
    Iq filter = new Iq(plan.blockLength());
    double scale = 1 / (Math.sqrt(body.meanPower(0, size)) * filter.length());
    for (int i = 0; i < filter.length(); i++) {
      int at = Math.floorMod(i - plan.guard(), size);
      filter.set(i, scale * body.re[at], -scale * body.im[at]);
    }
    return filter;
  }
}
