package blocklock.dsp.scan;

import blocklock.dsp.kernel.Iq;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Where the guards lie.
 *
 * @param guardStarts each with a whole period of the series after it
 * @param groupSize how many blocks were placed together
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record BlockGrid(double period, int[] guardStarts, int groupSize) {
  private static final int FEWEST_BLOCKS_FOR_PERIOD = 32;
  private static final int FEWEST_BLOCKS_FOR_PLACE = 8;
  private static final int MOST_BLOCKS = 2048;

  /**
   * Blocks are taken in groups with this signal-to-noise ratio, so that noise does not place them.
   */
  private static final double GROUP_SNR = 60;

  /**
   * Refines a comb's period and places the guards, group by group. Unlike the comb this follows the
   * guards' edges, so the odd jump in timing, as at a frame's end, does not pull the period.
   *
   * @param score of each sample: positive in a guard, and elsewhere not
   */
  static BlockGrid fit(float[] score, Comb comb, int guardLength, double coherence) {
    Groups groups = new Groups(windowSums(score, guardLength), comb.period());
    double snrPerBlock =
        Math.min(1, comb.height() * comb.height())
            * Math.max(1, comb.duty() * comb.period() / coherence);
    int needed = (int) Math.min(MOST_BLOCKS, GROUP_SNR / snrPerBlock);
    int blocks = Math.min(Math.max(FEWEST_BLOCKS_FOR_PERIOD, needed), groups.blockCount());
    double period = comb.period();
    double span = comb.precision() / 2;
    int points = (int) Math.max(3, Math.min(32, 4 * span * blocks / guardLength));
    for (; span * blocks > 0.2; span /= points, points = 3) {
      period = groups.bestPeriod(period, span / points, points, blocks);
    }
    IntStream.Builder starts = IntStream.builder();
    int groupSize = Math.min(Math.max(FEWEST_BLOCKS_FOR_PLACE, needed), groups.blockCount());
    groups.place(period, groupSize, starts);
    int last = score.length - (int) Math.ceil(period);
    return new BlockGrid(
        period, starts.build().filter(start -> start <= last).toArray(), groupSize);
  }

  /**
   * Packets that are shorter than a group pull its period, as each has a timing of its own. Returns
   * the grid of guards placed one by one if their spacing surely differs, and else this one.
   */
  BlockGrid orBlockByBlock(float[] score, int guardLength) {
    int[] peaks = peaks(windowSums(score, guardLength), (int) (0.6 * period));
    int play = Math.max(2, guardLength / 4);
    int[] followed =
        IntStream.range(0, peaks.length - 1)
            .filter(i -> Math.abs(peaks[i + 1] - peaks[i] - period) <= play + 1)
            .toArray();
    if (followed.length < Math.max(2 * FEWEST_BLOCKS_FOR_PLACE, guardStarts.length / 2)) {
      return this;
    }
    double[] steps = Arrays.stream(followed).mapToDouble(i -> peaks[i + 1] - peaks[i]).toArray();
    double median = Series.quantile(steps, 0.5);
    double[] near = Arrays.stream(steps).filter(step -> Math.abs(step - median) <= 1).toArray();
    if (near.length < 0.6 * steps.length) {
      return this; // the guards' edges are too blurred to place one alone
    }
    double mean = Arrays.stream(near).average().orElseThrow();
    double squares = Arrays.stream(near).map(step -> (step - mean) * (step - mean)).sum();
    // Within a packet the errors of steps cancel, so this is at least three deviations of the mean.
    double chance = 0.1 + 2 * Math.sqrt(squares) / near.length;
    if (Math.abs(mean - period) < chance) {
      return this;
    }
    return new BlockGrid(mean, Arrays.stream(followed).map(i -> peaks[i]).toArray(), 1);
  }

  /** The places of the positive values that are the highest within {@code reach}. */
  private static int[] peaks(float[] values, int reach) {
    IntStream.Builder peaks = IntStream.builder();
    int best = 0;
    for (int i = 1; i < values.length; i++) {
      if (i - best > reach) {
        if (values[best] > 0) {
          peaks.add(best);
        }
        best = i;
      } else if (values[i] > values[best]) {
        best = i;
      }
    }
    return peaks.build().toArray();
  }

  /** Without the blocks that fall between bursts. */
  BlockGrid whereLoud(float[] power) {
    double[] means =
        Arrays.stream(guardStarts)
            .mapToDouble(start -> Series.mean(power, start, (int) period))
            .toArray();
    double level = Arrays.stream(means).map(mean -> mean * mean).sum() / Arrays.stream(means).sum();
    int[] loud =
        IntStream.range(0, means.length)
            .filter(block -> means[block] >= 0.2 * level)
            .map(block -> guardStarts[block])
            .toArray();
    return new BlockGrid(period, loud, Math.min(groupSize, loud.length));
  }

  /**
   * How much the typical block resembles the next, or its own later part, as a squared correlation
   * beyond chance. Data is ever new; a voice, a hopping tone or a sweep repeats itself.
   */
  double repetition(Iq samples, double coherence) {
    int whole = (int) Math.round(period);
    // An echo may lie at one of the two lags.
    double within =
        Math.min(
            likeness(samples, whole / 5, whole / 2), likeness(samples, whole / 4 + 1, whole / 2));
    return Math.max(
        likeness(samples, whole, whole) - 1.5 * coherence / whole, within - 3 * coherence / whole);
  }

  private double likeness(Iq samples, int lag, int length) {
    int stride = 1 + guardStarts.length / 1000;
    DoubleStream.Builder likenesses = DoubleStream.builder();
    for (int block = 0; block < guardStarts.length; block += stride) {
      int start = Math.min(guardStarts[block], samples.length() - lag - length);
      Iq sum = new Iq(1);
      Series.correlate(samples, lag, start, length, 1f / length, sum, 0);
      double powers = samples.meanPower(start, length) * samples.meanPower(start + lag, length);
      likenesses.add(powers > 0 ? sum.power(0) / powers : 0);
    }
    double[] all = likenesses.build().toArray();
    return all.length == 0 ? 1 : Series.quantile(all, 0.5);
  }

  /** The sum of the {@code length} values from each index. */
  static float[] windowSums(float[] score, int length) {
    float[] sums = new float[score.length - length];
    double sum = Series.mean(score, 0, length) * length;
    for (int i = 0; i < sums.length; i++) {
      sums[i] = (float) sum;
      sum += score[i + length] - (double) score[i];
    }
    return sums;
  }

  /** The mean of a series at each place in the period, from the guard's start. */
  double[] fold(float[] series) {
    double[] profile = new double[(int) Math.round(period)];
    for (int start : guardStarts) {
      for (int i = 0; i < Math.min(profile.length, series.length - start); i++) {
        profile[i] += series[start + i] / (double) guardStarts.length;
      }
    }
    return profile;
  }

  /** Cuts the series by a nominal period, so that every trial period sees the same groups. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Groups(float[] sums, double nominalPeriod) {
    int blockCount() {
      return (int) (sums.length / nominalPeriod);
    }

    double bestPeriod(double centre, double step, int points, int blocks) {
      double best = centre;
      double bestScore = Double.NEGATIVE_INFINITY;
      // Outwards from the centre, which wins ties.
      for (int trial = 0; trial < 2 * points + 1; trial++) {
        int away = (trial + 1) / 2;
        double period = centre + step * (trial % 2 == 0 ? away : -away);
        double score = place(period, blocks, IntStream.builder());
        if (score > bestScore) {
          bestScore = score;
          best = period;
        }
      }
      return best;
    }

    /** Finds each group's best phase, and returns their total score. */
    double place(double period, int blocks, IntStream.Builder starts) {
      float[] phases = new float[(int) Math.ceil(nominalPeriod)];
      int groups = Math.max(1, blockCount() / blocks);
      int size = blockCount() / groups;
      int[] offsets = new int[size];
      Arrays.setAll(offsets, block -> (int) Math.round(block * period));
      double total = 0;
      for (int group = 0; group < groups; group++) {
        int first = (int) (group * (sums.length / (double) groups));
        int phase = bestPhase(first, offsets, phases);
        total += phases[phase];
        for (int offset : offsets) {
          starts.add(first + phase + offset);
        }
      }
      return total;
    }

    private int bestPhase(int first, int[] offsets, float[] phases) {
      Arrays.fill(phases, 0);
      for (int offset : offsets) {
        int from = first + offset;
        int count = Math.min(phases.length, sums.length - from);
        for (int phase = 0; phase < count; phase++) {
          phases[phase] += sums[from + phase];
        }
      }
      int best = 0;
      for (int phase = 1; phase < phases.length; phase++) {
        best = phases[phase] > phases[best] ? phase : best;
      }
      return best;
    }
  }
}
