package blocklock.dsp.acquire;

import blocklock.dsp.kernel.Iq;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a stream's power steps up or down, by a CUSUM (Page, 1954) each way. Both compare
 * with the mean since the last step, so it follows the noise floor by itself, at any scale. Its
 * work is a few operations a sample, and it allocates only the edges.
 */
public final class EdgeDetector {
  /**
   * A step in power.
   *
   * @param index the first sample after it, counted from the last {@link #restart}
   * @param before the mean power before it
   */
  public record Edge(long index, boolean rising, double before) {}

  /** In nats. Steady Gaussian noise gives a false edge at most once in exp(25) = 7e10 samples. */
  private static final double THRESHOLD = 25;

  /** The tests are for a power this many times as high, or as low. Half the step still shows. */
  private static final double STEP = 4;

  private static final double LOG_STEP = Math.log(STEP);

  /** No sample counts for more nats than this, so that it takes nine wild ones to make an edge. */
  private static final double MOST_EVIDENCE = 3;

  /** Nor does one count for more than this many times the mean in the mean. */
  private static final double MOST_POWER = 12;

  /** The mean is revised after each group of this many samples. */
  private static final int GROUP = 16;

  private static final int MEMORY = 2048;

  /** An edge is placed as if the step were no larger, or a pulse's faint tails would move it. */
  private static final double MOST_STEP = 50;

  private static final double LEAST_POWER = 1e-100;

  private final double fallThreshold;
  private final double[] powers;
  private long position;
  private long lastEdge;
  private double level;
  private int averaged;
  private double groupEnergy;
  private int groupCount;
  private double rise;
  private double fall;
  private @Nullable Edge edge;

  /** Dips of up to {@code longestDip} samples, such as zero padding, are no edges. */
  public EdgeDetector(int longestDip) {
    fallThreshold = THRESHOLD + LOG_STEP * longestDip;
    powers = new double[Integer.highestOneBit(16 * (int) fallThreshold)];
    restart(Double.NaN);
  }

  /** Starts again at index 0, as if after samples of this power; NaN if that is unknown. */
  public void restart(double power) {
    position = 0;
    begin(0, power, Double.isNaN(power) ? 0 : 2 * GROUP);
  }

  /** The samples taken since the restart. */
  public long position() {
    return position;
  }

  /** The mean power since the last edge; NaN before there is one. */
  public double level() {
    return level;
  }

  /** The edge at which the last call of {@link #accept} stopped, if it did. */
  public @Nullable Edge edge() {
    return edge;
  }

  /** Takes samples until it finds an edge. Returns the index after the last that it took. */
  public int accept(Iq samples, int from, int to) {
    edge = null;
    while (from < to && edge == null) {
      from = test(samples, from, Math.min(to, from + GROUP - groupCount));
      if (rise > THRESHOLD || fall > fallThreshold) {
        edge = place(rise > THRESHOLD);
      } else if (groupCount == GROUP) {
        average();
      }
    }
    return from;
  }

  private int test(Iq samples, int from, int to) {
    double inverse = averaged == 0 ? 0 : 1 / level;
    double most = averaged == 0 ? Double.MAX_VALUE : MOST_POWER * level;
    double up = rise;
    double down = fall;
    double energy = groupEnergy;
    int i = from;
    for (; i < to && up <= THRESHOLD && down <= fallThreshold; i++) {
      double power = samples.power(i);
      power = power < Double.MAX_VALUE ? power + LEAST_POWER : LEAST_POWER;
      powers[(int) position++ & (powers.length - 1)] = power;
      energy += power < most ? power : most;
      // The log-likelihood ratios of exponentially distributed powers. x + |x| has no branch.
      double higher = (1 - 1 / STEP) * power * inverse - LOG_STEP;
      up += higher < MOST_EVIDENCE ? higher : MOST_EVIDENCE;
      up = (up + Math.abs(up)) / 2;
      down += LOG_STEP - (STEP - 1) * power * inverse;
      down = (down + Math.abs(down)) / 2;
    }
    rise = up;
    fall = averaged == 0 ? 0 : down;
    groupEnergy = energy;
    groupCount += i - from;
    return i;
  }

  /** The mean stands still while either test is half way to an edge. */
  private void average() {
    if (rise < THRESHOLD / 2 && fall < fallThreshold / 2) {
      averaged = Math.min(MEMORY, averaged + GROUP);
      double mean = groupEnergy / GROUP;
      level = averaged == GROUP ? mean : level + (mean - level) * GROUP / averaged;
    }
    groupEnergy = 0;
    groupCount = 0;
  }

  /** Finds the likeliest time of a step: first for the step tested for, then for the one found. */
  private Edge place(boolean rising) {
    long index = likeliestStep(level, rising ? level * STEP : level / STEP);
    double after = meanSince(index);
    index =
        rising
            ? likeliestStep(Math.max(level, after / MOST_STEP), after)
            : likeliestStep(level, Math.max(after, level / MOST_STEP));
    Edge found = new Edge(index, rising, level);
    begin(index, meanSince(index), (int) (position - index));
    return found;
  }

  private long likeliestStep(double before, double after) {
    double offset = Math.log(before / after);
    double slope = 1 / before - 1 / after;
    double sum = 0;
    double most = Double.NEGATIVE_INFINITY;
    long best = position - 1;
    for (long i = position - 1; i >= Math.max(lastEdge, position - powers.length); i--) {
      sum += Math.min(2 * MOST_EVIDENCE, offset + slope * powerAt(i));
      if (sum > most) {
        most = sum;
        best = i;
      }
    }
    return best;
  }

  private double meanSince(long index) {
    double sum = 0;
    for (long i = index; i < position; i++) {
      sum += powerAt(i);
    }
    return sum / (position - index);
  }

  private double powerAt(long index) {
    return powers[(int) index & (powers.length - 1)];
  }

  private void begin(long index, double power, int weight) {
    lastEdge = index;
    level = power;
    averaged = weight;
    groupEnergy = 0;
    groupCount = 0;
    rise = 0;
    fall = 0;
  }
}
