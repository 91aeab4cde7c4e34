package blocklock.dsp.channel;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Constellation;
import java.util.Arrays;

/**
 * Finds and mends OFDM carriers that are a quarter or a half turn off. Decisions on them look
 * perfect, and between two dips of the response, or beyond the last, no pilot may be there to tell.
 * But the kinks at the ends of such a stretch take many taps to explain, and a real channel has
 * few. So each stretch is tried in each of its turns, and the sparsest fit is taken.
 *
 * <p>The fit also replaces the response in deep nulls, where decisions only confirm whatever it
 * was. Allocates nothing once built.
 */
final class PhaseAmbiguity {
  /** A dip lies at least this far below the power on both of its sides, or an edge's one side. */
  private static final double DIP = 0.7;

  /** Decisions on a carrier with less than this SNR for each grid spacing² say little of it. */
  private static final double DECIDABLE = 12;

  /** Once the response has settled, all that the equalizer decides on count. */
  private static final double DECIDED = 4;

  /** It lies in a null only if it is this far under the mean as well. */
  private static final double NULL_SHARE = 0.1;

  /** Another turn must be this many nats likelier. A tap that is not needed costs about 3. */
  private static final double MARGIN = 6;

  /** The blocks that a response is worth on each carrier while it settles, and once it has. */
  static final double UNSETTLED = 12;

  static final double SETTLED = 80;

  /** A moving response lags as well. Taken for more exact, it is turned where it was right. */
  static final double MOVING = 4;

  /** A fit is not asked to be closer than this share of the power, which filters' tails spoil. */
  private static final double CLOSEST = 2e-6;

  /** A channel that few paths fit worse than this, for each carrier, is left as it is. */
  private static final double MOST_MISFIT = 30;

  /** In variances of the fit, which are too low where it extrapolates from noisy carriers. */
  private static final double SIGNIFICANCE = 9;

  /** A stretch that is right with odds of 100 to 1 counts as right. */
  private static final double LEAST_VARIANCE = 0.02;

  private static final int MOST_STRETCHES = 8;

  private final int[] used;
  private final int size;
  private final int turns;
  private final int kinkReach;
  private final double spacingSquared;
  private final boolean[] pilot;
  private final SparsePaths fit;
  private final LostCarriers lostCarriers;
  private final WeakSpans weakSpans;
  private final Iq candidate;
  private final float[] weights;
  private final float[] power;
  private final float[] variances;
  private final int[] dips;
  private final Phasor phasor = new Phasor();

  /** The power under which a carrier lies in a null. */
  private double weak;

  private float fullWeight;
  private boolean touched;

  PhaseAmbiguity(BlockLayout layout, int firstTap, int lastTap) {
    used = layout.used();
    size = layout.waveform().blockSize();
    Constellation grid = layout.waveform().constellation();
    turns = grid == Constellation.BPSK ? 2 : 4;
    spacingSquared = 4 * grid.halfSpacing() * grid.halfSpacing();
    kinkReach = Math.max(1, size / (3 * (lastTap - firstTap)));
    pilot = new boolean[size];
    layout.waveform().pilots().forEach(p -> pilot[Math.floorMod(p.position(), size)] = true);
    fit = new SparsePaths(used, size, firstTap, lastTap);
    lostCarriers = new LostCarriers(layout);
    weakSpans = new WeakSpans(layout, pilot, turns, spacingSquared, fit);
    candidate = new Iq(size);
    weights = new float[size];
    power = new float[used.length];
    variances = new float[size];
    dips = new int[used.length + 2];
  }

  /** Tests a response, and mends it in place. Returns whether any carrier was far off. */
  boolean mend(Iq response, double noise, double blocks, boolean fillsNulls) {
    Arrays.fill(variances, 0f);
    touched = false;
    double mean = 0;
    for (int i = 0; i < used.length; i++) {
      power[i] = (float) response.power(used[i]);
      mean += power[i] / used.length;
    }
    int count = findDips();
    weak =
        Math.min(
            NULL_SHARE * mean, (blocks < SETTLED ? DECIDABLE : DECIDED) * noise / spacingSquared);
    if (!weigh(count, mean, noise, blocks)) {
      return false;
    }
    double best = cost(response, 0, 0, 0, mean);
    boolean turned = false;
    for (int stretch = 0, tried = 0; stretch + 1 < count && tried < MOST_STRETCHES; stretch++) {
      int from = dips[stretch];
      int to = dips[stretch + 1];
      if (!open(from, to)) {
        continue;
      }
      tried++;
      int bestTurn = 0;
      double second = Double.POSITIVE_INFINITY;
      for (int turn = 1; turn < turns; turn++) {
        double cost = cost(response, from, to, turn, mean) + MARGIN;
        second = Math.min(second, Math.max(best, cost));
        bestTurn = cost < best ? turn : bestTurn;
        best = Math.min(best, cost);
      }
      // The costs are good to a few nats, so their difference counts half. A wrong turn errs by 2.
      float variance = (float) (2 / (1 + Math.exp((second - best - MARGIN) / 2)));
      for (int i = from; i < to; i++) {
        variances[used[i]] = variance > LEAST_VARIANCE ? variance : 0;
      }
      if (bestTurn != 0) {
        turn(response, from, to, bestTurn, response);
        best -= MARGIN;
        turned = true;
        touched = true;
      }
    }
    if (!turned && !fillsNulls) {
      return false;
    }
    cost(response, 0, 0, 0, mean);
    return adopt(response, Math.sqrt(mean), turned) || turned;
  }

  /** The test for a signal that is too weak for this one. */
  WeakSpans weakSpans() {
    return weakSpans;
  }

  /** Carriers that this finds are treated like those in nulls. */
  LostCarriers lostCarriers() {
    return lostCarriers;
  }

  /** Whether the last test changed the response at all. */
  boolean touched() {
    return touched;
  }

  /** For each bin, what the chance that it is still turned adds to the variance of its symbols. */
  float[] variances() {
    return variances;
  }

  /** Takes the fit where it is surely the better. Returns whether that changes any decision. */
  private boolean adopt(Iq response, double scale, boolean everywhere) {
    if (!(fit.misfit() < MOST_MISFIT * used.length)) {
      return false;
    }
    boolean changed = false;
    for (int i = 0; i < used.length; i++) {
      int bin = used[i];
      double re = scale * candidate.re[bin] - response.re[bin];
      double im = scale * candidate.im[bin] - response.im[bin];
      double difference = re * re + im * im;
      // Decisions put a carrier right by themselves, unless it is in a null or far off.
      boolean farOff = difference > power[i] * spacingSquared / 8;
      boolean doubted = undecidable(i) || (farOff && weights[bin] < fullWeight);
      if (everywhere
          || (doubted && surelyBetter(difference, scale * scale * fit.variance(bin), power[i]))) {
        response.set(bin, scale * candidate.re[bin], scale * candidate.im[bin]);
        changed |= farOff;
        touched = true;
      }
    }
    return changed;
  }

  /** A fit that is good enough to decide by need not be as sure, since decisions will refine it. */
  private boolean surelyBetter(double difference, double variance, double carrierPower) {
    boolean decidable = 32 * variance < carrierPower * spacingSquared;
    return difference > (decidable ? 1 : SIGNIFICANCE) * variance;
  }

  /** Lists the dips between the two edges of the band, and returns the count with the edges. */
  private int findDips() {
    int count = 0;
    dips[count++] = 0;
    int lowest = 0;
    float crest = power[0];
    for (int i = 1; i < used.length; i++) {
      boolean fell = power[lowest] < DIP * crest;
      if (fell && power[lowest] < DIP * power[i]) {
        dips[count++] = lowest;
        crest = power[i];
        lowest = i;
      } else if (!fell && power[i] > crest) {
        crest = power[i];
        lowest = i;
      } else if (power[i] < power[lowest]) {
        lowest = i;
      }
    }
    dips[count++] = used.length;
    return count;
  }

  /**
   * Leaves out the carriers in nulls, and those about each dip, where a kink was smoothed over.
   * Returns whether there are any.
   */
  private boolean weigh(int count, double mean, double noise, double blocks) {
    fullWeight = (float) (1 / (noise / (mean * blocks) + CLOSEST));
    boolean any = count > 2;
    for (int i = 0; i < used.length; i++) {
      any |= undecidable(i);
      weights[used[i]] = undecidable(i) ? 0 : fullWeight;
    }
    for (int dip = 1; dip + 1 < count; dip++) {
      for (int i = Math.max(0, dips[dip] - kinkReach);
          i <= Math.min(used.length - 1, dips[dip] + kinkReach);
          i++) {
        // Its error may be as large as the carrier itself.
        weights[used[i]] = (float) Math.min(weights[used[i]], 4 * mean / (power[i] + noise));
      }
    }
    for (int i = 0; i < used.length; i++) {
      // Wrong decisions in a null have pulled its neighbours along: at first by a tenth.
      if (undecidable(Math.max(0, i - kinkReach))
          || undecidable(Math.min(used.length - 1, i + kinkReach))) {
        weights[used[i]] = (float) Math.min(weights[used[i]], blocks * blocks * mean / power[i]);
      }
    }
    for (int bin : used) {
      weights[bin] = pilot[bin] ? fullWeight : weights[bin];
    }
    return any;
  }

  private boolean undecidable(int i) {
    return !pilot[used[i]] && (power[i] < weak || lostCarriers.lost(used[i]));
  }

  /** Whether a stretch has carriers to go by, and no pilot clear of its ends to vouch for them. */
  private boolean open(int from, int to) {
    boolean measured = false;
    for (int i = from; i < to; i++) {
      boolean inner =
          (from == 0 || i > from + kinkReach) && (to == used.length || i < to - kinkReach);
      if (inner && pilot[used[i]]) {
        return false;
      }
      measured |= inner && weights[used[i]] > 0;
    }
    return measured;
  }

  private double cost(Iq response, int from, int to, int turn, double mean) {
    response.copyTo(0, candidate, 0, size);
    turn(response, from, to, turn, candidate);
    return fit.judge(response, mean, candidate, weights, fullWeight);
  }

  private void turn(Iq response, int from, int to, int turn, Iq out) {
    phasor.set((double) turn / turns);
    for (int i = from; i < to; i++) {
      if (!pilot[used[i]]) {
        phasor.turn(response, used[i], out, used[i]);
      }
    }
  }
}
