package blocklock.dsp.scan;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.Waveform.Guard;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds cyclic prefixes. A prefix makes the signal match itself one block later, but only for the
 * guard's part of each period, where an echo or a tone matches all the time.
 */
final class PrefixSearch {
  private static final int MOST_LAGS_PER_OCTAVE = 32;

  /** From this lag on a guard can be too brief to raise a clear peak, and a trial is cheap. */
  private static final int LONG_LAG = 192;

  private static final int UNCLEAR_LAGS_PER_OCTAVE = 4;
  private static final int BRIEF_GUARD = 8;
  private static final int MOST_TO_VERIFY = 6;

  /** How much of the match may show outside the guard, or at an unrelated lag. */
  private static final double MOST_ELSEWHERE = 0.35;

  /** From this signal-to-noise ratio on, one guard can be placed without the help of others. */
  private static final double SINGLE_GUARD_SNR = 3;

  private static final int INTERPOLATION_REACH = 8;

  private final Iq x;
  private final double coherence;
  private final double leastContrast;

  private record Suspect(int lag, Comb comb) {}

  PrefixSearch(Capture.View view) {
    x = view.filtered();
    leastContrast = view.leastContrast();
    coherence = Spectrum.smooth(x, view.spectrum().size()).coherence();
  }

  /** Strongest first, and one for each rhythm: echoes and pilots repeat it at other lags. */
  List<Finding> find() {
    List<Suspect> suspects = new ArrayList<>();
    for (int lag : promisingLags()) {
      suspect(lag, 0, 2.02 * lag).ifPresent(suspects::add);
    }
    suspects.sort(Comparator.comparingDouble(suspect -> -suspect.comb().strength()));
    if (!suspects.isEmpty()) {
      clearerAtSamePeriod(suspects).ifPresent(clearer -> suspects.add(0, clearer));
    }
    List<Finding> found = new ArrayList<>();
    int tried = 0;
    for (Suspect suspect : suspects) {
      if (isFresh(suspect.comb().period(), found) && tried++ < MOST_TO_VERIFY) {
        // A wide pulse's comb gives the period only roughly, so the refined one is checked again.
        verify(suspect.lag(), suspect.comb())
            .filter(finding -> isFresh(finding.period(), found))
            .map(finding -> clearest(finding, suspects))
            .ifPresent(found::add);
      }
    }
    found.sort(Comparator.comparingDouble(finding -> -finding.weight()));
    return found;
  }

  /**
   * Pilots on every few carriers, as in a lightly loaded LTE cell, repeat within the block, and
   * pass for a long prefix on a short block. The true block is longer, and its prefix is no less
   * clear.
   */
  private Finding clearest(Finding found, List<Suspect> suspects) {
    return suspects.stream()
        .filter(other -> Math.abs(other.comb().period() / found.period() - 1) < 0.01)
        .filter(other -> other.lag() > found.blockSize() + (found.period() - found.blockSize()) / 4)
        .filter(other -> other.comb().height() > found.comb().height() / 2)
        .sorted(
            Comparator.comparingDouble(other -> -other.comb().strength() * other.comb().height()))
        .limit(3)
        .flatMap(other -> verify(other.lag(), other.comb()).stream())
        .filter(other -> other.contrast() > found.contrast())
        .max(Comparator.comparingDouble(Finding::contrast))
        .orElse(found);
  }

  private static boolean isFresh(double period, List<Finding> found) {
    return found.stream().noneMatch(earlier -> related(earlier.period(), period));
  }

  private Optional<Suspect> suspect(int lag, double from, double to) {
    double shortest = Math.max(from, lag + Math.max(0.7, lag / 1024.0));
    return combs(lag)
        .best(shortest, to, period -> 1 - lag / period)
        .map(comb -> new Suspect(lag, comb));
  }

  /**
   * Pilots and training show the true period at false lags, faintly but for long, and so can
   * outrank a brief guard, which may not even raise a peak.
   */
  private Optional<Suspect> clearerAtSamePeriod(List<Suspect> ranked) {
    Suspect first = ranked.get(0);
    double period = first.comb().period();
    double play = first.comb().precision();
    Stream<Suspect> brief =
        IntStream.rangeClosed(1, period < LONG_LAG || first.comb().height() > 0.5 ? 0 : BRIEF_GUARD)
            .mapToObj(
                guard -> suspect((int) Math.round(period) - guard, period - play, period + play))
            .flatMap(Optional::stream);
    return Stream.concat(ranked.stream(), brief)
        .filter(other -> Math.abs(other.comb().period() - period) <= play)
        .filter(other -> other.comb().height() > 2 * first.comb().height())
        .max(Comparator.comparingDouble(other -> other.comb().strength()));
  }

  /** Whether some multiple of one period, up to the fourth, is a multiple of the other. */
  private static boolean related(double one, double other) {
    double ratio = Math.max(one, other) / Math.min(one, other);
    return IntStream.rangeClosed(1, 4)
        .anyMatch(times -> Math.abs(times * ratio - Math.rint(times * ratio)) < 0.01 * ratio);
  }

  private CombSearch combs(int lag) {
    return new CombSearch(
        Series.lagProduct(x, lag, CombSearch.step(lag)), lag, /* complex= */ true);
  }

  /** The highest peaks of the autocorrelation in each octave, even those that prove nothing yet. */
  private List<Integer> promisingLags() {
    Fft fft = Fft.of(Spectrum.powerOfTwoFrom(x.length()));
    Iq match = new Iq(fft.size());
    x.copyTo(0, match, 0, x.length());
    fft.forward(match, match);
    for (int bin = 0; bin < fft.size(); bin++) {
      match.set(bin, match.power(bin) / fft.size(), 0);
    }
    fft.inverse(match, match);
    // Near lag 0 echoes crowd the autocorrelation, so its noise is measured far away too.
    double chance = match.meanPower(x.length() / 8, x.length() / 8);
    int longest =
        Math.min(BlockScanner.LONGEST_BLOCK, x.length() / (CombSearch.FEWEST_PERIODS + 1));
    List<Integer> lags = new ArrayList<>();
    for (int from = BlockScanner.shortestBlock(coherence); from < longest; from *= 2) {
      int to = Math.min(2 * from, longest);
      double usual =
          Series.quantile(
              IntStream.range(from, Math.min(to, from + 500)).mapToDouble(match::power).toArray(),
              0.25);
      double least = to - from > 1000 ? 10 * usual : 0; // spares sorting the noise
      List<Integer> peaks =
          IntStream.range(from, to)
              .filter(
                  lag ->
                      match.power(lag)
                          > Math.max(least, Math.max(match.power(lag - 1), match.power(lag + 1))))
              .boxed()
              .sorted(Comparator.comparingDouble(lag -> -match.power(lag)))
              .limit(Math.max(3, Math.min(MOST_LAGS_PER_OCTAVE, (int) Math.sqrt(from) / 3)))
              .toList();
      for (int rank = 0; rank < peaks.size(); rank++) {
        // Noise's lower quartile is 0.29 of its mean, and its highest of n about ln n times the
        // mean.
        boolean clear =
            match.power(peaks.get(rank)) > Math.min(3.5 * usual, chance) * (2 + Math.log(from));
        if (clear || (from >= LONG_LAG && rank < UNCLEAR_LAGS_PER_OCTAVE)) {
          lags.add(peaks.get(rank));
        }
      }
    }
    return lags;
  }

  private Optional<Finding> verify(int lag, Comb comb) {
    // A periodic sweep, such as FM by a tone, has the same rhythm at any lag.
    for (double share : new double[] {0.79, 0.87}) {
      if (combs((int) (share * lag)).measure(comb.period(), comb.duty()).strength()
          > MOST_ELSEWHERE * comb.strength()) {
        return Optional.empty();
      }
    }
    Iq product = Series.lagProduct(x, lag, 1);
    double meanRe = Series.mean(product.re, 0, product.length());
    double meanIm = Series.mean(product.im, 0, product.length());
    // A brief guard barely shows in the mean, so the mean's phase may be wrong.
    boolean doubtful =
        comb.height() > 0.2
            && Math.hypot(meanRe, meanIm) < 5 * Math.sqrt(coherence / product.length());
    return IntStream.range(0, doubtful ? 4 : 1)
        .mapToObj(
            quarter ->
                verify(
                    lag,
                    comb,
                    product,
                    new Phasor().set(Phasor.turns(meanRe, meanIm) + quarter / 4.0)))
        .flatMap(Optional::stream)
        .findFirst();
  }

  private Optional<Finding> verify(int lag, Comb comb, Iq product, Phasor phase) {
    double expected = Math.min(1, comb.height());
    float[] match = new float[product.length()];
    float[] energy = new float[match.length];
    float[] score = new float[match.length];
    for (int n = 0; n < match.length; n++) {
      match[n] = (float) (product.re[n] * phase.re + product.im[n] * phase.im);
      energy[n] = (float) (x.power(n) + x.power(n + lag)) / 2;
      // The metric of van de Beek, Sandell and Borjesson (1997).
      score[n] = (float) (match[n] - 0.6 * expected * energy[n]);
    }
    BlockGrid grid = BlockGrid.fit(score, comb, guardLength(comb.period(), lag), coherence);
    int guard = guardLength(grid.period(), lag);
    if (guard != guardLength(comb.period(), lag)) {
      grid = BlockGrid.fit(score, comb.narrowedTo(grid.period()), guard, coherence);
    }
    grid = grid.whereLoud(energy);
    if (expected * expected * guard / coherence > SINGLE_GUARD_SNR) {
      grid = grid.orBlockByBlock(score, guard);
      guard = guardLength(grid.period(), lag);
    }
    if (grid.period() < lag + Math.max(0.6, coherence / 2)) {
      return Optional.empty();
    }
    double[] matches = grid.fold(match);
    double[] energies = grid.fold(energy);
    double inside = share(matches, energies, 0, guard);
    double outside = share(matches, energies, guard, matches.length);
    double[] points =
        Dip.coarse(
            Arrays.stream(matches).map(value -> -value).toArray(),
            Math.min(guard / 8.0, grid.period() / 40));
    Dip bump = Dip.in(points);
    double width = Math.max(1, guard * (double) points.length / matches.length);
    double loudness = median(energies, 0, guard) / median(energies, guard, energies.length);
    double repetition = grid.repetition(x, coherence);
    double blur = 2 * coherence * points.length / matches.length;
    boolean clear =
        inside > Math.max(leastContrast, 0.45 * expected)
            && Math.abs(outside) < MOST_ELSEWHERE * inside;
    boolean shapedLikeGuard =
        bump.rectangular()
            && Math.abs(bump.length() - width) < 0.1 + Math.max(0.2 * width + 1, blur);
    boolean asLoudAsTheRest = loudness > 0.6 && loudness < 1.25;
    boolean holds =
        clear
            && shapedLikeGuard
            && asLoudAsTheRest
            && repetition < BlockScanner.MOST_REPETITION * inside * inside;
    return holds ? Optional.of(measureBlock(lag, guard, comb, grid, inside)) : Optional.empty();
  }

  private static int guardLength(double period, int lag) {
    return (int) Math.max(1, Math.min(1.1 * lag, Math.rint(period - lag)));
  }

  private static double median(double[] values, int from, int to) {
    return Series.quantile(Arrays.copyOfRange(values, from, to), 0.5);
  }

  private static double share(double[] part, double[] whole, int from, int to) {
    return Arrays.stream(part, from, to).sum() / Arrays.stream(whole, from, to).sum();
  }

  /**
   * Over the guards alone the peak is far cleaner, and gives the block to a fraction of a sample.
   */
  private Finding measureBlock(int lag, int guard, Comb comb, BlockGrid grid, double contrast) {
    int play = (int) Math.min(lag / 16.0, Math.min(16, coherence / 2));
    int reach = play + INTERPOLATION_REACH;
    Iq match = new Iq(2 * reach + 1);
    for (int start : grid.guardStarts()) {
      for (int i = 0; i < match.length() && start + guard + lag + reach <= x.length(); i++) {
        Series.correlate(x, lag - reach + i, start, guard, 1, match, i);
      }
    }
    Finding best = new Finding(Guard.CP, comb, grid, lag, contrast, 0);
    double highest = 0;
    for (int hundredths = -100 * play - 60; hundredths <= 100 * play + 60; hundredths++) {
      double re = 0;
      double im = 0;
      for (int i = 0; i < match.length(); i++) {
        double time = i - reach - hundredths / 100.0;
        double taper =
            Math.abs(time) < INTERPOLATION_REACH
                ? Math.cos(Math.PI / 2 * time / INTERPOLATION_REACH)
                : 0;
        re += match.re[i] * Series.sinc(time) * taper * taper;
        im += match.im[i] * Series.sinc(time) * taper * taper;
      }
      if (Math.hypot(re, im) > highest) {
        highest = Math.hypot(re, im);
        best =
            new Finding(
                Guard.CP, comb, grid, lag + hundredths / 100.0, contrast, Phasor.turns(re, im));
      }
    }
    return best;
  }
}
