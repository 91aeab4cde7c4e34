package blocklock.dsp.equalize;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Constellation;
import java.util.Arrays;

/**
 * Raises the variance of cells that interference has hit, which shows as decision errors far above
 * those that the noise accounts for. An impulse hits one OFDM block, or a run of a single carrier's
 * symbols. What is left of a tone, or a narrow signal, hits the same carriers in block after block.
 * Other cells keep the variance that they have.
 */
final class Hits {
  /** A carrier's errors are averaged over so many blocks. */
  private static final float MEMORY = 16;

  /** Noise lifts that average to this many variances with a chance of 1e-4. */
  private static final float CARRIER_THRESHOLD = 2.1f;

  /** No cell counts for more than this many of its variances, so that none is remembered long. */
  private static final float LIMIT = 32;

  /** A single carrier's symbols are judged in runs of at least so many. */
  private static final int RUN = 32;

  /** Looking at this many cells costs as much as decoding them, so clean blocks are skipped. */
  private static final int MANY = 1024;

  private static final int LOOK_EVERY = 7;

  private final boolean carriers;
  private final boolean calibrated;

  /** By index in the block: the recent errors in variances, and the factor that they call for. */
  private final float[] recent;

  private final float[] factors;
  private final float[] misfits;
  private float spacing;
  private float perSpacing;
  private float outermost;
  private float imaginary;
  private float level = 1;
  private int levels;
  private int raised;
  private int skipped;

  /**
   * @param carriers whether cells lie in frequency
   * @param calibrated false if the variances that are given are a mean that includes the hits, and
   *     so are too high for the other cells
   */
  Hits(int size, boolean carriers, boolean calibrated) {
    this.carriers = carriers;
    this.calibrated = calibrated;
    recent = new float[size];
    factors = new float[size];
    misfits = new float[size];
    Arrays.fill(recent, 1f);
    Arrays.fill(factors, 1f);
  }

  /**
   * Whether a block of so many carriers need not be looked at cell by cell: no carrier is hit, and
   * its mean misfit is what noise gives. One block in {@link #LOOK_EVERY} is looked at all the
   * same.
   */
  boolean clean(int count, double meanMisfit) {
    skipped =
        carriers && count >= MANY && raised == 0 && meanMisfit < 1 + 3 / Math.sqrt(count)
            ? skipped + 1
            : 0;
    return skipped % LOOK_EVERY != 0;
  }

  /** The factor that the last revision gave the variances of all cells. */
  float level() {
    return level;
  }

  /** Revises the variances of a block's data, which lies at these indexes. Call it once a block. */
  void revise(Iq values, int[] data, Constellation grid, float[] variances) {
    raised = 0;
    levels = grid.levels();
    spacing = 2 * grid.halfSpacing();
    perSpacing = 1 / spacing;
    outermost = (levels - 1) * grid.halfSpacing();
    imaginary = grid == Constellation.BPSK ? 0 : 1;
    int runs = carriers ? 1 : Math.max(1, data.length / RUN);
    for (int run = 0; run < runs; run++) {
      revise(values, data, variances, run * data.length / runs, (run + 1) * data.length / runs);
    }
  }

  private void revise(Iq values, int[] data, float[] variances, int from, int to) {
    float total = 0;
    for (int i = from; i < to; i++) {
      float re = values.re[data[i]];
      float im = values.im[data[i]];
      re -= nearest(re);
      im -= imaginary * nearest(im);
      misfits[i] = (re * re + im * im) / (variances[i] * factors[data[i]]);
      total += misfits[i];
    }
    int count = to - from;
    // The mean of n exponential values passes this with a chance of about 1e-7.
    double threshold = 1 + 5.2 / Math.sqrt(count) + 9.0 / count;
    float mean = total / count;
    if (carriers && (mean > threshold || !calibrated)) {
      // A few hit carriers must not pass for a hit block before their own factors have risen.
      mean = limitedMean(from, to, 4 * limitedMean(from, to, 4 * mean));
    }
    boolean hit = mean > threshold;
    level = hit || (!calibrated && mean > 0) ? mean : 1;
    for (int i = from; i < to; i++) {
      float factor = carriers ? follow(data[i], misfits[i] / level) : 1;
      variances[i] *= level * factor;
      if (hit || factor > 1) {
        raised++;
        variances[i] *= unfolding(variances[i]);
      }
    }
  }

  private float limitedMean(int from, int to, float limit) {
    float total = 0;
    for (int i = from; i < to; i++) {
      total += misfits[i] < limit ? misfits[i] : limit;
    }
    return total / (to - from);
  }

  /** Takes a carrier's error over what was expected of it, and returns its new factor. */
  private float follow(int bin, float misfit) {
    recent[bin] +=
        ((misfit > LIMIT ? LIMIT : misfit >= 0 ? misfit : 1) * factors[bin] - recent[bin]) / MEMORY;
    factors[bin] = recent[bin] > CARRIER_THRESHOLD ? recent[bin] : 1;
    return factors[bin];
  }

  /**
   * The true variance over the mean squared distance to the nearest point. That distance hardly
   * grows past spacing² / 6 until values leave the constellation.
   */
  private float unfolding(float distance) {
    float filled = 6 * distance / (spacing * spacing);
    return Math.min(0.75f * levels, 1 + filled * filled / 2);
  }

  private float nearest(float value) {
    float point = ((float) Math.rint(value * perSpacing - 0.5f) + 0.5f) * spacing;
    // Math.min and Math.max of floats cost several times as much.
    return Math.abs(point) > 1.01f * outermost ? Math.copySign(outermost, point) : point;
  }
}
