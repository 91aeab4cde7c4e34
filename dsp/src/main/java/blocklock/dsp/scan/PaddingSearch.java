package blocklock.dsp.scan;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform.Guard;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Finds zero padding: a flat power that drops, with steep sides, once in each period. */
final class PaddingSearch {
  private static final double[] DUTIES = {0.35, 0.18, 0.09, 0.04, 0.015};
  private static final int MOST_TO_VERIFY = 3;

  /** Placing the guards picks out noise's deepest dip too, which reaches about half of this. */
  private static final double LEAST_GROUP_SNR = 16;

  /** A longer silence is the pause between pulses, not a guard. */
  private static final double LONGEST_DUTY = 0.55;

  private final Capture.View view;
  private final float[] plainPower;
  private final float[] viewPower;

  /** The power that shows the dip best: unfiltered, unless tones drown it. */
  private final float[] outline;

  private final double coherence;

  PaddingSearch(Capture.View view, Iq plain) {
    this.view = view;
    plainPower = Series.power(plain, 1).re;
    viewPower = Series.power(view.samples(), 1).re;
    boolean drowned =
        Series.mean(plainPower, 0, plain.length()) > 3 * Series.mean(viewPower, 0, plain.length());
    outline = drowned ? viewPower : plainPower;
    coherence = view.spectrum().coherence();
  }

  /** The strongest. */
  Optional<Finding> find() {
    List<Comb> combs = new ArrayList<>();
    int longest = Math.min(BlockScanner.LONGEST_BLOCK, outline.length / CombSearch.FEWEST_PERIODS);
    for (int from = BlockScanner.shortestBlock(coherence); from < longest; from *= 2) {
      CombSearch search =
          new CombSearch(
              Series.power(view.filtered(), CombSearch.step(from)), from, /* complex= */ false);
      List<Comb> octave = new ArrayList<>();
      for (double duty : DUTIES) {
        search.best(0.98 * from, 2.04 * from, period -> duty).ifPresent(octave::add);
      }
      octave.stream().max(Comparator.comparingDouble(Comb::strength)).ifPresent(combs::add);
    }
    combs.sort(Comparator.comparingDouble(comb -> -comb.strength()));
    // The hole that a pilot leaves can suggest half the period, where the true dip is half as deep.
    return combs.stream()
        .limit(MOST_TO_VERIFY)
        .map(this::verify)
        .flatMap(Optional::stream)
        .max(Comparator.comparingDouble(Finding::weight));
  }

  private Optional<Finding> verify(Comb comb) {
    float[] power = Series.power(view.filtered(), 1).re;
    // The guard's length is not known at first, and a triangle centres on a dip of any length.
    int side = (int) Math.max(1, 0.7 * comb.duty() * comb.period());
    BlockGrid rough = place(power, side, side, comb);
    int length = (int) width(rough.fold(outline));
    // A dip far wider than the comb's pulses is only the space between spikes.
    if (length > Math.min(LONGEST_DUTY * rough.period(), 2 + 4 * comb.duty() * rough.period())) {
      return Optional.empty();
    }
    BlockGrid grid = place(power, 1, length, comb.narrowedTo(rough.period()));
    double[] profile = grid.fold(outline);
    double guard = width(profile);
    Dip dip = Dip.in(coarse(profile));
    // Taking out a pilot leaves a dip that was never sent.
    double sentDepth = Dip.in(coarse(grid.fold(plainPower))).depth();
    Dip seen = Dip.in(coarse(grid.fold(viewPower)));
    double contrast = seen.depth() / seen.level();
    double groupSnr = contrast * contrast * Math.max(1, guard / coherence) * grid.groupSize();
    double repetition = grid.repetition(view.filtered(), coherence);
    boolean holds =
        dip.rectangular()
            && groupSnr > LEAST_GROUP_SNR
            && repetition < BlockScanner.MOST_REPETITION * contrast * contrast
            && sentDepth > 0.5 * seen.depth()
            && contrast > view.leastContrast()
            && guard < LONGEST_DUTY * grid.period();
    return holds
        ? Optional.of(
            new Finding(
                Guard.ZP,
                comb,
                grid,
                grid.period() - guard,
                Math.min(1, dip.depth() / seen.level()),
                0))
        : Optional.empty();
  }

  /** Places the guards by a box of {@code length}, whose sides slope over {@code slope} samples. */
  private BlockGrid place(float[] power, int slope, int length, Comb comb) {
    float mean = (float) Series.mean(power, 0, power.length);
    float[] score = BlockGrid.windowSums(power, slope);
    for (int n = 0; n < score.length; n++) {
      score[n] = mean - score[n] / slope;
    }
    return BlockGrid.fit(score, comb, length, coherence).whereLoud(power);
  }

  /** Cuts off a boosted symbol's peak, which would spoil the fit. */
  private double[] coarse(double[] profile) {
    double[] smooth = Dip.coarse(profile, 0.4 * coherence);
    double usual = Series.quantile(smooth, 0.7);
    double ceiling = usual + 0.3 * (usual - Series.quantile(smooth, 0));
    return Arrays.stream(smooth).map(power -> Math.min(power, ceiling)).toArray();
  }

  /** The distance between the dip's sides at half its depth, which short echoes do not change. */
  private double width(double[] profile) {
    double[] points = coarse(profile);
    Dip dip = Dip.in(points);
    double scale = (double) profile.length / points.length;
    double half = dip.level() - dip.depth() / 2;
    int middle = (int) ((dip.start() + dip.length() / 2.0) * scale);
    int reach = (int) ((dip.length() / 2.0 + 2) * scale);
    int width = 1;
    for (int direction : new int[] {-1, 1}) {
      double lack = 0;
      double most = 0;
      int side = 0;
      for (int away = 1; away <= reach; away++) {
        lack += half - profile[Math.floorMod(middle + direction * away, profile.length)];
        if (lack > most) {
          most = lack;
          side = away;
        }
      }
      width += side;
    }
    return width;
  }
}
