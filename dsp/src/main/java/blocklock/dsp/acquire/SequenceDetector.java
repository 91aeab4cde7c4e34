package blocklock.dsp.acquire;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Kernels;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.KnownCells;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Finds known OFDM blocks that recur with a known period. It correlates each with the samples at
 * every time and carrier offset, and folds the power over the period at each of several clock
 * errors. It allocates.
 */
public final class SequenceDetector {
  /** A match between two offsets that lie half a carrier apart loses at most 0.9 dB. */
  private static final double OFFSET_STEP = 0.5;

  /** Clock errors are tried so densely that no occurrence is half a sample from the best fold. */
  private static final int DRIFT_STEP_SAMPLES = 2;

  /** The most matches of one sequence at one offset: transmitters that send the same block. */
  private static final int MATCHES_PER_FOLD = 3;

  /** Noise gives a match in under one search of a hundred. The caller has to prove a match. */
  private static final double FALSE_ALARM_RATE = 0.01;

  private static final int BLOCKS_PER_SEGMENT = 16;

  private final Iq samples;
  private final int blockSize;
  private final int period;
  private final int occurrences;
  private final int driftSteps;
  private final int margin;
  private final Fft fft;
  private final float[] inverseEnergy;
  private final float[] power;

  /**
   * @param samples are read anew by each search, so that one sees what was cancelled before it
   * @param clockError the most that the period may be off by, as a share of it
   */
  public SequenceDetector(Iq samples, int blockSize, int period, double clockError) {
    this.samples = samples;
    this.blockSize = blockSize;
    this.period = period;
    int times = Math.max(0, samples.length() - blockSize + 1);
    occurrences = (times + period - 1) / period;
    driftSteps =
        (int) Math.ceil(clockError * period * Math.max(0, occurrences - 1) / DRIFT_STEP_SAMPLES);
    margin = driftSteps * DRIFT_STEP_SAMPLES;
    fft = Fft.of(BLOCKS_PER_SEGMENT * blockSize);
    inverseEnergy = inverseEnergies(times);
    power = new float[occurrences * period + 2 * margin];
  }

  /**
   * The matches whose offset lies within {@code range} of {@code centre}, strongest first. Both are
   * in carrier spacings. A chirp also matches, more weakly, at other pairs of time and offset.
   */
  public List<SequenceMatch> search(List<KnownCells> sequences, double centre, double range) {
    List<SequenceMatch> matches = new ArrayList<>();
    if (occurrences == 0) {
      return matches;
    }
    int steps = (int) Math.ceil(range / OFFSET_STEP);
    double trials = (2.0 * steps + 1) * sequences.size() * period * (2 * driftSteps + 1);
    double threshold = Thresholds.meanOfPowers(occurrences, FALSE_ALARM_RATE / trials);
    List<Iq> segments = segmentSpectra();
    for (int sequence = 0; sequence < sequences.size(); sequence++) {
      for (int step = -steps; step <= steps; step++) {
        double offset = centre + step * OFFSET_STEP;
        correlate(segments, template(sequences.get(sequence), offset));
        fold(sequence, offset, threshold, matches);
      }
    }
    matches.sort(Comparator.comparingDouble(SequenceMatch::strength).reversed());
    return matches;
  }

  /** Dividing by the energy under the template keeps a loud burst from looking like a match. */
  private float[] inverseEnergies(int times) {
    float[] inverses = new float[times];
    double floor = times == 0 ? 0 : 1e-3 * blockSize * samples.meanPower(0, samples.length());
    double energy = times == 0 ? 0 : (blockSize - 1) * samples.meanPower(0, blockSize - 1);
    for (int time = 0; time < times; time++) {
      energy += samples.power(time + blockSize - 1);
      inverses[time] = floor > 0 ? (float) (1 / (energy + floor)) : 0;
      energy -= samples.power(time);
    }
    return inverses;
  }

  /** The times that one segment serves, by the overlap-save method. */
  private int hop() {
    return fft.size() - blockSize;
  }

  private List<Iq> segmentSpectra() {
    List<Iq> spectra = new ArrayList<>();
    for (int from = 0; from < inverseEnergy.length; from += hop()) {
      Iq segment = new Iq(fft.size());
      samples.copyTo(from, segment, 0, Math.min(fft.size(), samples.length() - from));
      fft.forward(segment, segment);
      spectra.add(segment);
    }
    return spectra;
  }

  /** The spectrum, on a segment's bins, of the block as it arrives at this offset. */
  private Iq template(KnownCells cells, double offset) {
    Iq block = new Iq(fft.size());
    for (int i = 0; i < cells.count(); i++) {
      block.set(cells.indexes()[i], cells.values().re[i], cells.values().im[i]);
    }
    Fft.of(blockSize).inverse(block, block);
    Phasor phasor = new Phasor();
    for (int n = 0; n < blockSize; n++) {
      phasor.set(offset * n / blockSize).turn(block, n, block, n);
    }
    fft.forward(block, block);
    return block;
  }

  /** Fills {@link #power} to a mean of 1, which is also its value where there are no samples. */
  private void correlate(List<Iq> segments, Iq template) {
    Iq product = new Iq(fft.size());
    int times = inverseEnergy.length;
    double total = 0;
    for (int segment = 0; segment < segments.size(); segment++) {
      Kernels.SPECTRA.multiplyConjugate(segments.get(segment), template, product, 0, fft.size());
      fft.inverse(product, product);
      total += storePower(product, segment * hop(), Math.min(hop(), times - segment * hop()));
    }
    float scale = total > 0 ? (float) (times / total) : 0;
    for (int i = margin; i < margin + times; i++) {
      power[i] *= scale;
    }
    Arrays.fill(power, 0, margin, 1);
    Arrays.fill(power, margin + times, power.length, 1);
  }

  private float storePower(Iq correlation, int from, int count) {
    float sum = 0;
    for (int i = 0; i < count; i++) {
      float re = correlation.re[i];
      float im = correlation.im[i];
      float value = (re * re + im * im) * inverseEnergy[from + i];
      power[margin + from + i] = value;
      sum += value;
    }
    return sum;
  }

  private void fold(int sequence, double offset, double threshold, List<SequenceMatch> matches) {
    float[] best = new float[period];
    double[] bestDrift = new double[period];
    float[] sums = new float[period];
    float[] row = new float[period];
    for (int step = -driftSteps; step <= driftSteps; step++) {
      double drift = (double) step * DRIFT_STEP_SAMPLES / Math.max(1, occurrences - 1);
      Arrays.fill(sums, 0);
      for (int i = 0; i < occurrences; i++) {
        // The compiler makes vector code only of a sum whose arrays have the same index.
        System.arraycopy(power, margin + (int) Math.round(i * (period + drift)), row, 0, period);
        add(row, sums);
      }
      keepBest(sums, (float) threshold * occurrences, drift, best, bestDrift);
    }
    for (int found = 0; found < MATCHES_PER_FOLD; found++) {
      int peak = 0;
      for (int time = 1; time < period; time++) {
        peak = best[time] > best[peak] ? time : peak;
      }
      if (best[peak] == 0) {
        return;
      }
      matches.add(
          new SequenceMatch(
              sequence, peak, period + bestDrift[peak], offset, best[peak] / occurrences));
      // A wrong clock error smears a peak over all the drift that was tried.
      int reach = blockSize / BLOCKS_PER_SEGMENT + margin;
      for (int time = peak - reach; time <= peak + reach; time++) {
        best[Math.floorMod(time, period)] = 0;
      }
    }
  }

  private static void add(float[] row, float[] sums) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += row[i];
    }
  }

  private static void keepBest(
      float[] sums, float least, double drift, float[] best, double[] bestDrift) {
    for (int time = 0; time < sums.length; time++) {
      if (sums[time] > least && sums[time] > best[time]) {
        best[time] = sums[time];
        bestDrift[time] = drift;
      }
    }
  }
}
