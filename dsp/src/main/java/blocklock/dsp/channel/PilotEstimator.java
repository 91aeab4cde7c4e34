package blocklock.dsp.channel;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform.Pilot;
import java.util.Arrays;

/**
 * Estimates an OFDM channel from its pilots: by least squares where they lie close enough to tell
 * the taps apart, and with the help of the data's fourth powers where they do not.
 */
public final class PilotEstimator {

  /** Pilots with this SNR give a phase to 0.06 radians, which spares 97% of a fourth power. */
  private static final double PHASE_SNR = 140;

  /** Above this SNR each block keeps its own phase, which follows a noisy oscillator. */
  private static final double CLEAN_SNR = 25;

  private static final int MOST_REACH = 32;

  /** The share of the pilots' power that a response may leave, as to an echo past the guard. */
  private static final double MOST_MISFIT = 0.06;

  private final BlockLayout layout;
  private final Spectra spectra;
  private final int size;
  private final int guard;
  private final int widestGap;
  private final TapFit fit;
  private final FourthPowerEstimator fourthPowers;
  private final Iq cross;
  private final Iq reference;
  private final float[] energy;
  private final float[] weights;
  private final double[] phases;
  private final Iq agreements;
  private final Phasor phasor = new Phasor();
  private int pattern;
  private double noise;

  public PilotEstimator(BlockLayout layout, Spectra spectra, int capacity, int guard) {
    this.layout = layout;
    this.spectra = spectra;
    this.guard = guard;
    size = spectra.size();
    widestGap = widestGap(layout);
    fit = new TapFit(size);
    fourthPowers = new FourthPowerEstimator(layout, guard);
    cross = new Iq(size);
    reference = new Iq(size);
    energy = new float[size];
    weights = new float[size];
    phases = new double[capacity];
    agreements = new Iq(capacity);
  }

  /** Whether pilots alone determine any channel that fits in the guard. */
  public static boolean pilotsSuffice(BlockLayout layout, int guard) {
    return (long) Math.max(widestGap(layout), overhang(layout)) * guard
        <= layout.waveform().blockSize();
  }

  /**
   * Whether data must help: between sparse pilots, or beyond the outermost, where fits run wild.
   */
  public static boolean needsData(BlockLayout layout, int guard) {
    return !pilotsSuffice(layout, guard)
        || 8L * overhang(layout) * guard > layout.waveform().blockSize();
  }

  /**
   * Averages the pilots of the spectra as loaded; the first is block {@code first} of the pattern.
   */
  public void gather(int first) {
    pattern = first;
    average(cross, 0);
    cross.copyTo(0, reference, 0, size);
    average(reference, 0);
    divide(0);
    // One block's pilots may be too weak to give its phase. Its neighbours' then help.
    double snr = 0;
    for (int bin = 0; bin < size; bin++) {
      snr += reference.power(bin) * energy[bin] / (noise * spectra.count());
    }
    int reach = (int) Math.min(MOST_REACH, snr > CLEAN_SNR ? 0 : PHASE_SNR / (2 * snr));
    if (reach > 0) {
      average(reference, reach);
      divide(reach);
    }
  }

  private void divide(int reach) {
    for (int bin = 0; bin < size; bin++) {
      float share = energy[bin] > 0 ? 1 / energy[bin] : 0;
      reference.set(bin, cross.re[bin] * share, cross.im[bin] * share);
    }
    measureNoise(reach);
  }

  /** The noise variance of a bin. */
  public double noise() {
    return noise;
  }

  /**
   * Whether the pilots scatter about their mean by much more than they do from one pattern to the
   * next. On a still channel the two are the same, to within a tenth for 200 pilots.
   */
  public boolean moving() {
    int lag = layout.plan().patternBlocks();
    double differences = 0;
    double freedom = 0;
    for (int block = 0; block + lag < spectra.count(); block++) {
      Iq early = spectra.get(block);
      Iq late = spectra.get(block + lag);
      int[] bins = layout.pilotIndexes(pattern + block);
      double re = 0;
      double im = 0;
      for (int bin : bins) {
        re += late.re[bin] * early.re[bin] + late.im[bin] * early.im[bin];
        im += late.im[bin] * early.re[bin] - late.re[bin] * early.im[bin];
        differences += (late.power(bin) + early.power(bin)) / 2;
      }
      differences -= Math.hypot(re, im);
      freedom += Math.max(0, bins.length - 0.5);
    }
    return noise * freedom > (1.2 + 4 / Math.sqrt(freedom + 1)) * differences + 1e-3 * freedom;
  }

  /** The carrier's phase in a block, in turns, which the estimates leave out. */
  public double phase(int block) {
    return phases[block];
  }

  /**
   * Interpolates the pilots, for paths that lie in a guard's length about {@code mainDelay}.
   *
   * @param lead the share of that length which comes before {@code mainDelay}
   */
  public void interpolate(int mainDelay, double lead, Iq response) {
    int length = (int) Math.min(1.1 * guard + 4, 0.95 * size / widestGap);
    int first = mainDelay - (int) Math.ceil(lead * length);
    fit.setWindow(first, first + length);
    reference.copyTo(0, response, 0, size);
    for (int bin = 0; bin < size; bin++) {
      weights[bin] = (float) (energy[bin] / noise);
    }
    fit.projectSparsely(response, weights);
  }

  /** Whether a response fits the pilots. That of pilots with other values would be far too long. */
  public boolean explains(Iq response) {
    double excess = 0;
    for (int bin = 0; bin < size; bin++) {
      double re = response.re[bin] - reference.re[bin];
      double im = response.im[bin] - reference.im[bin];
      if (energy[bin] > 0) {
        excess += energy[bin] * (re * re + im * im - MOST_MISFIT * reference.power(bin)) - noise;
      }
    }
    return excess < 0;
  }

  /** The semi-blind estimate, for paths at delays from 0 to a little past the guard. */
  public void extend(Iq response) {
    fourthPowers.clear();
    for (int block = 0; block < spectra.count(); block++) {
      fourthPowers.add(spectra.get(block), layout.data(pattern + block), phases[block]);
    }
    fourthPowers.estimate(reference, energy, noise, response, weights);
    fit.setWindow(-2, guard + guard / 4 + 2);
    fit.projectSparsely(response, weights);
  }

  /**
   * Sums the pilots, each block turned to agree with {@code against}, which may be the sum so far.
   * Otherwise the blocks within {@code reach} of it may give its phase together.
   */
  private void average(Iq against, int reach) {
    cross.clear();
    Arrays.fill(energy, 0f);
    double phase = 0;
    for (int block = 0; block < spectra.count(); block++) {
      Iq y = spectra.get(block);
      int[] bins = layout.pilotIndexes(pattern + block);
      Iq known = layout.pilotValues(pattern + block);
      if (reach == 0) {
        agree(block, against);
      }
      double re = 0;
      double im = 0;
      for (int near = Math.max(0, block - reach);
          near <= Math.min(spectra.count() - 1, block + reach);
          near++) {
        re += agreements.re[near];
        im += agreements.im[near];
      }
      phase = re == 0 && im == 0 ? phase : Phasor.turns(re, im);
      phases[block] = phase;
      phasor.set(-phase);
      for (int i = 0; i < bins.length; i++) {
        double seenRe = y.re[bins[i]] * known.re[i] + y.im[bins[i]] * known.im[i];
        double seenIm = y.im[bins[i]] * known.re[i] - y.re[bins[i]] * known.im[i];
        cross.re[bins[i]] += (float) (seenRe * phasor.re - seenIm * phasor.im);
        cross.im[bins[i]] += (float) (seenRe * phasor.im + seenIm * phasor.re);
        energy[bins[i]] += (float) known.power(i);
      }
    }
  }

  private void agree(int block, Iq against) {
    Iq y = spectra.get(block);
    int[] bins = layout.pilotIndexes(pattern + block);
    Iq known = layout.pilotValues(pattern + block);
    double re = 0;
    double im = 0;
    for (int i = 0; i < bins.length; i++) {
      double seenRe = y.re[bins[i]] * known.re[i] + y.im[bins[i]] * known.im[i];
      double seenIm = y.im[bins[i]] * known.re[i] - y.re[bins[i]] * known.im[i];
      re += seenRe * against.re[bins[i]] + seenIm * against.im[bins[i]];
      im += seenIm * against.re[bins[i]] - seenRe * against.im[bins[i]];
    }
    agreements.set(block, re, im);
  }

  /** What the pilots' cells hold beyond their fitted part, over the freedom that the fit left. */
  private void measureNoise(int reach) {
    double left = 0;
    double freedom = 0;
    for (int block = 0; block < spectra.count(); block++) {
      int[] bins = layout.pilotIndexes(pattern + block);
      for (int bin : bins) {
        left += spectra.get(block).power(bin);
      }
      freedom += Math.max(0, bins.length - 0.5 / (2 * reach + 1));
    }
    for (int bin = 0; bin < size; bin++) {
      left -= reference.power(bin) * energy[bin];
      freedom -= energy[bin] > 0 ? 1 : 0;
    }
    noise = Math.max(1e-5, left / Math.max(1, freedom));
  }

  /** The most carriers from one pilot to the next. */
  private static int widestGap(BlockLayout layout) {
    int[] carriers = pilotCarriers(layout);
    int widest = carriers.length == 1 ? layout.used().length : 1;
    for (int i = 1; i < carriers.length; i++) {
      widest = Math.max(widest, carriers[i] - carriers[i - 1]);
    }
    return widest;
  }

  /** The most carriers that lie beyond the outermost pilot. */
  private static int overhang(BlockLayout layout) {
    int[] carriers = pilotCarriers(layout);
    int[] used = layout.used();
    int size = layout.waveform().blockSize();
    return Math.max(
        carriers[0] - BlockLayout.carrier(used[0], size),
        BlockLayout.carrier(used[used.length - 1], size) - carriers[carriers.length - 1]);
  }

  private static int[] pilotCarriers(BlockLayout layout) {
    return layout.waveform().pilots().stream().mapToInt(Pilot::position).sorted().toArray();
  }
}
