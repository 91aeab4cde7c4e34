package blocklock.dsp.acquire;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds timing, carrier and channel from a few blocks: a short burst, or a cut from a signal whose
 * channel moves too fast for a long look.
 *
 * <p>Statistics of the second or fourth order need tens of blocks, so here they only give starts.
 * From each, decisions and least squares alternate, and the best fit that passes {@link Acceptance}
 * is the result. The work is bounded, and depends on the samples alone. An estimator belongs to one
 * thread, and allocates.
 */
public final class FewBlockEstimator {
  /** The carrier offset that is searched for, in cycles a sample. */
  public static final double CARRIER_RANGE = 0.03;

  /** The longest block with its guard. */
  public static final int MOST_PERIOD = 1280;

  private static final int CELLS_PER_BIT = 160;
  private static final int MOST_BLOCKS = 32;

  /** The decision steps after which no further start is tried. One start takes 10 to 60. */
  private static final int MOST_ROUNDS = 600;

  /** Where the first path is tried, from where it is thought to be. */
  private static final int[] SINGLE_CARRIER_OFFSETS = {0, 1, -1, 2, -2};

  private static final int[] OFDM_OFFSETS = {0};

  /**
   * Where to look, and what is known already.
   *
   * @param from the first sample of the signal
   * @param to the sample after its last; only the first {@link #mostBlocks} blocks are fitted
   * @param aligned whether a block is thought to begin at {@code from}, to within a few samples
   * @param frequency the carrier offset in cycles a sample, or NaN
   * @param noise the power of the noise in a sample, or NaN
   * @param moving whether each tap gets a slope in time as well
   */
  public record Stretch(
      int from, int to, boolean aligned, double frequency, double noise, boolean moving) {
    /** A burst between two edges, above a noise floor. */
    public static Stretch burst(int from, int to, double noise) {
      return new Stretch(from, to, true, Double.NaN, noise, false);
    }
  }

  private final BlockModel model;
  private final AlternatingFit fit;
  private final Acceptance acceptance;
  private final Starts starts;
  private @Nullable BlockEstimate best;
  private double floor;
  private long lastRound;

  public FewBlockEstimator(BlockLayout layout) {
    Waveform waveform = layout.waveform();
    if (!supports(waveform)) {
      throw new IllegalArgumentException(
          "a fit to few blocks needs pilots, one guard length, plain cells and a block of at most "
              + MOST_PERIOD
              + " samples with its guard");
    }
    int cells = CELLS_PER_BIT * waveform.constellation().bitsPerSymbol();
    int least = Math.max(waveform.ofdm() ? 12 : 6, waveform.pilotPeriod());
    model =
        new BlockModel(
            layout, Math.min(MOST_BLOCKS, Math.max(least, cells / waveform.blockSize())));
    CellDetector detector = new CellDetector(model);
    fit = new AlternatingFit(model, detector);
    acceptance = new Acceptance(model, detector, fit);
    starts =
        waveform.ofdm()
            ? new OfdmStarts(model, detector)
            : new SingleCarrierStarts(model, detector, fit);
  }

  /** Whether a waveform's blocks are plain enough. Without pilots the phase would stay open. */
  public static boolean supports(Waveform waveform) {
    int guard = waveform.guardLengths().get(0);
    return !waveform.pilots().isEmpty()
        && waveform.guardLengths().stream().allMatch(length -> length == guard)
        && guard > 0
        && waveform.blockSize() >= Math.max(8, guard)
        && waveform.blockSize() + guard <= MOST_PERIOD
        && waveform.reserved().isEmpty()
        && waveform.frame() == null
        && waveform.superimposedTraining() == null
        && !waveform.differential();
  }

  /** The most blocks that are fitted. More would add work and little else. */
  public int mostBlocks() {
    return model.mostBlocks;
  }

  /** The work done so far, in decision steps on all the blocks of a fit. */
  public long rounds() {
    return fit.rounds();
  }

  /** Fits blocks to a stretch of the first {@code count} samples. Null means that none fit. */
  public @Nullable BlockEstimate estimate(Iq samples, int count, Stretch stretch) {
    return estimate(samples, count, stretch, MOST_ROUNDS);
  }

  /** The same, with no further start tried after this many decision steps. */
  public @Nullable BlockEstimate estimate(Iq samples, int count, Stretch stretch, int rounds) {
    if (!open(samples, count, stretch)) {
      return null;
    }
    lastRound = fit.rounds() + rounds;
    Set<Integer> timings = new LinkedHashSet<>();
    if (stretch.aligned()) {
      timings.add(stretch.from());
    }
    int byGuard = timingByGuard(samples, stretch);
    // An edge that the guard agrees with is the better of the two.
    if (!stretch.aligned() || Math.abs(byGuard - stretch.from()) > model.spread / 4 + 2) {
      timings.add(byGuard);
    }
    for (int offset : model.waveform.ofdm() ? OFDM_OFFSETS : SINGLE_CARRIER_OFFSETS) {
      for (int kind = 0; kind < starts.kinds(); kind++) {
        for (int timing : timings) {
          int blocks = blocksFrom(timing, stretch);
          if (blocks >= 2
              && starts.offer(kind, timing + offset, blocks, stretch.frequency(), this::finish)) {
            return best;
          }
        }
      }
    }
    return best;
  }

  /** Fits again from an earlier result, to the same stretch read at a slightly different time. */
  public @Nullable BlockEstimate refit(Iq samples, int count, Stretch stretch, BlockEstimate from) {
    if (open(samples, count, stretch)) {
      model.restore(from);
      model.noise = Math.max(model.noise, 0.02);
      finish();
    }
    return best;
  }

  private boolean open(Iq samples, int count, Stretch stretch) {
    if (stretch.from() < 0 || stretch.to() > count || count > samples.length()) {
      throw new IllegalArgumentException("the stretch must lie within the samples");
    }
    best = null;
    int length = Math.min(stretch.to() - stretch.from(), model.mostBlocks * model.period);
    double power = length < model.period ? 0 : samples.meanPower(stretch.from(), length);
    if (!(power > 0 && power < Double.POSITIVE_INFINITY)) {
      return false;
    }
    model.open(samples, count, 1 / Math.sqrt(power));
    model.moving = stretch.moving();
    floor = stretch.noise() / power;
    return true;
  }

  /** A burst's last padding holds no energy, and its edges may be off by a quarter of a block. */
  private int blocksFrom(int timing, Stretch stretch) {
    int slack = model.guard - model.prefix + (stretch.aligned() ? model.size / 4 : 0);
    return Math.min(model.mostBlocks, (stretch.to() - timing + slack) / model.period);
  }

  /**
   * Where the prefixes repeat best, or the padding is emptiest, less the channel's likely delay.
   */
  private int timingByGuard(Iq x, Stretch stretch) {
    int period = model.period;
    int end = Math.min(stretch.to(), stretch.from() + (model.mostBlocks + 1) * period);
    double[] re = new double[period];
    double[] im = new double[period];
    double[] energy = new double[period];
    int[] terms = new int[period];
    int lag = model.prefix > 0 ? model.size : 0;
    for (int n = stretch.from(); n + lag < end; n++) {
      int at = (n - stretch.from()) % period;
      re[at] += (double) x.re[n + lag] * x.re[n] + (double) x.im[n + lag] * x.im[n];
      im[at] += (double) x.im[n + lag] * x.re[n] - (double) x.re[n + lag] * x.im[n];
      energy[at] += (x.power(n) + x.power(n + lag)) / 2;
      terms[at]++;
    }
    int found = 0;
    double most = Double.NEGATIVE_INFINITY;
    for (int start = 0; start < period; start++) {
      double sumRe = 0;
      double sumIm = 0;
      double sum = Double.MIN_NORMAL;
      int count = 0;
      for (int i = 0; i < model.guard; i++) {
        int at = (start + model.size - lag + i) % period;
        sumRe += re[at];
        sumIm += im[at];
        sum += energy[at];
        count += terms[at];
      }
      double score = lag > 0 ? Math.hypot(sumRe, sumIm) / sum : -sum / count;
      if (score > most) {
        most = score;
        found = start;
      }
    }
    int early = stretch.aligned() ? model.size / 4 : 0;
    return stretch.from() + Math.floorMod(found - model.spread / 8 + early, period) - early;
  }

  /** Converges from the start that is in the model. Returns whether the search is over. */
  private boolean finish() {
    boolean settled = fit.converge() && acceptance.evidence() > Acceptance.LEAST_EVIDENCE;
    if (settled && trimmed()) {
      settled = !fit.adoptsRival();
    }
    double evidence = settled ? acceptance.evidence() : 0;
    if (evidence > Acceptance.LEAST_EVIDENCE && acceptable()) {
      BlockEstimate before = best;
      if (before == null || evidence > before.evidence()) {
        best = model.estimate(evidence);
      }
      // Two starts that end at the same fit have most likely found the best.
      boolean again = before != null && Math.abs(evidence - before.evidence()) < 3;
      if (again || acceptance.reaches(floor)) {
        return true;
      }
    }
    return fit.rounds() > lastRound;
  }

  /** Keeps the first run of blocks that are there, and whole. Returns whether any went. */
  private boolean trimmed() {
    int first = acceptance.blocksHeldFrom(0) > 0 ? 0 : 1;
    int blocks = acceptance.blocksHeldFrom(first);
    if (blocks == model.blocks || blocks < 2) {
      return false;
    }
    model.start += first * model.period;
    model.place = (model.place + first) % model.waveform.pilotPeriod();
    model.blocks = blocks;
    model.forgetCells();
    fit.iterate();
    return true;
  }

  private boolean acceptable() {
    return acceptance.plausible(floor) && acceptance.blocksHeldFrom(0) == model.blocks;
  }
}
