package blocklock.dsp.sync;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;

/**
 * Tests whether samples hold blocks of a waveform, by its guard.
 *
 * <p>DC and tones correlate at every place in the cycle, so what counts is how the guard differs
 * from the rest. Narrow noise differs too, but in a new way in each block, so the test is of how
 * well the blocks agree. That makes it independent of the noise's level and colour.
 */
public final class GuardDetector implements Detector {
  /** A guard that stands out by less than this share of the power is rounding error. */
  private static final double LEAST_CONTRAST = 0.02;

  /**
   * A significance of 5 takes about 2.8 of white noise's deviations with a prefix, and 3.5 with
   * padding. Under these, which spares some nine windows of noise in ten, blocks are not compared.
   */
  private static final double PREFIX_SIGMAS = 2.2;

  private static final double PADDING_SIGMAS = 2.6;

  /** The most significance for a fold of the wrong shape: worth a trial, but no proof. */
  private static final double DOUBTFUL = 10;

  private static final int PLACES_IN_GUARD = 16;

  private final GuardFold fold;
  private final BlockSchedule schedule;
  private final boolean prefix;
  private final boolean trained;

  /** Periodic modulation gives the energy a crest of its own. */
  private final boolean modulated;

  private final int blockSize;
  private final Sums sums = new Sums();
  private int start;
  private double offsetCarriers;
  private double signalShare;
  private double totalRe;
  private double totalIm;
  private double totalPower;
  private int terms;

  public GuardDetector(Waveform waveform) {
    fold = new GuardFold(waveform);
    schedule = new BlockSchedule(waveform);
    prefix = waveform.cyclicPrefix();
    trained = waveform.superimposedTraining() != null;
    modulated = !prefix && waveform.periodicModulation() != null;
    blockSize = waveform.blockSize();
  }

  @Override
  public double significance(Iq samples, int count) {
    fold.fold(samples, count);
    // The crest is as wide as the guard, so a few places in each guard's length find it.
    int stride = Math.max(1, schedule.shortestGuard() / PLACES_IN_GUARD);
    int near = bestIndex(0, fold.startCount() - 1, stride);
    start = fold.start(stride == 1 ? near : bestIndex(near - stride, near + stride, 1));
    double best = contrast(start);
    offsetCarriers = prefix ? Phasor.turns(excessRe(start), excessIm(start)) : 0;
    double guardShare = (double) fold.guardSamples() / fold.cycleLength();
    signalShare =
        best
            / (fold.guardSamples() * fold.meanEnergy() * (prefix ? 1 - guardShare : 1)
                + Double.MIN_NORMAL);
    double deviation = Math.sqrt((double) fold.cycleLength() / fold.guardSamples() / count);
    double least = Math.max(LEAST_CONTRAST, (prefix ? PREFIX_SIGMAS : PADDING_SIGMAS) * deviation);
    boolean shows = best > Math.min(0.5, least) * fold.guardSamples() * fold.meanEnergy();
    double guards = shows ? guardAgreement(samples, count) : 0;
    guards = standsAlone(best) ? guards : Math.min(guards, DOUBTFUL);
    return trained ? Math.max(guards, trainingAgreement(samples, count)) : guards;
  }

  @Override
  public int start() {
    return start;
  }

  @Override
  public double offsetCarriers() {
    return offsetCarriers;
  }

  @Override
  public double signalShare() {
    return signalShare;
  }

  private int bestIndex(int first, int last, int stride) {
    int best = first;
    double most = Double.NEGATIVE_INFINITY;
    for (int index = first; index <= last; index += stride) {
      double contrast = contrast(fold.start(index));
      if (contrast > most) {
        most = contrast;
        best = index;
      }
    }
    return best;
  }

  /** Tones that beat in step with the blocks fold to a wave, which has more than one crest. */
  private boolean standsAlone(double contrast) {

    int guard = schedule.shortestGuard();
    double elsewhere = 0;
    int places = 0;
    for (int away = 2 * guard; away <= blockSize - guard; away += guard, places++) {
      int other = (start + away) % fold.cycleLength();
      elsewhere +=
          prefix
              ? square(excessRe(other) - shortfallRe()) + square(excessIm(other) - shortfallIm())
              : square(contrast(other) + contrast * guard / blockSize);
    }
    return modulated || square(contrast) > 5 * elsewhere / Math.max(1, places);
  }

  private double guardAgreement(Iq samples, int count) {
    clearTerms();
    double share = (double) fold.guardSamples() / fold.cycleLength();
    double outsideRe =
        (fold.meanProductRe() - fold.correlationRe(start) / fold.cycleLength()) / (1 - share);
    double outsideIm =
        (fold.meanProductIm() - fold.correlationIm(start) / fold.cycleLength()) / (1 - share);
    for (long block = -schedule.cycleBlocks(); ; block++) {
      int from = (int) (start + schedule.start(block));
      int guard = schedule.guardLength(block);
      if (from + blockSize + guard > count) {
        break;
      } else if (from >= 0 && prefix) {
        SAMPLES.correlate(samples, blockSize, samples, from, from + guard, sums);
        addTerm(sums.re - guard * outsideRe, sums.im - guard * outsideIm);
      } else if (from >= 0) {
        addTerm(
            energy(samples, from, blockSize) * guard / blockSize
                - energy(samples, from + blockSize, guard),
            0);
      }
    }
    double tries = 1 + 3.0 * fold.startCount() / schedule.shortestGuard();
    return (prefix ? 1 : 0.5) * agreement() - Math.log(tries);
  }

  /** Training repeats from block to block, which shows long before a short prefix does. */
  private double trainingAgreement(Iq samples, int count) {
    clearTerms();
    int period = fold.cycleLength();
    int piece = Math.max(1, period / 2);
    for (int from = 0; from + piece + period <= count; from += piece) {
      SAMPLES.correlate(samples, period, samples, from, from + piece, sums);
      addTerm(sums.re, sums.im);
    }
    return agreement();
  }

  /** For independent complex terms of mean 0, exp(-agreement) is the chance of as much. */
  private double agreement() {
    if (terms < 2 || totalPower == 0) {
      return 0;
    }
    double alike = (square(totalRe) + square(totalIm)) / (terms * totalPower);
    return -(terms - 1) * Math.log(Math.max(1e-9, 1 - alike));
  }

  private void clearTerms() {
    totalRe = 0;
    totalIm = 0;
    totalPower = 0;
    terms = 0;
  }

  private void addTerm(double re, double im) {
    totalRe += re;
    totalIm += im;
    totalPower += re * re + im * im;
    terms++;
  }

  private double energy(Iq samples, int from, int count) {
    SAMPLES.correlate(samples, 0, samples, from, from + count, sums);
    return sums.energy;
  }

  private double contrast(int at) {
    return prefix
        ? Math.sqrt(square(excessRe(at)) + square(excessIm(at)))
        : fold.guardSamples() * fold.meanEnergy() - fold.energy(at);
  }

  private double excessRe(int at) {
    return fold.correlationRe(at) - fold.guardSamples() * fold.meanProductRe();
  }

  private double excessIm(int at) {
    return fold.correlationIm(at) - fold.guardSamples() * fold.meanProductIm();
  }

  /** The excess away from the guard, where the guard's own part of the mean makes it negative. */
  private double shortfallRe() {
    return -excessRe(start) * fold.guardSamples() / (fold.cycleLength() - fold.guardSamples());
  }

  private double shortfallIm() {
    return -excessIm(start) * fold.guardSamples() / (fold.cycleLength() - fold.guardSamples());
  }

  private static double square(double value) {
    return value * value;
  }
}
