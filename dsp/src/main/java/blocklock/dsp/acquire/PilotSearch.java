package blocklock.dsp.acquire;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.channel.Spectra;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform.Pilot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Scores a shift of whole carriers and a phase of the pilot pattern, by whether each pilot's cell
 * agrees with the next on its carrier. That needs neither the channel nor the carrier's phase.
 */
final class PilotSearch {
  /** The lags with the most pairs are used, and of those the shortest, which fading spares. */
  private static final int MOST_LAGS = 3;

  private static final double MOST_COHERENCE = 0.9;

  /** A pilot in {@code block} of the pattern, times the conjugate of the next on its carrier. */
  private record Pair(int block, double re, double im) {}

  /** The pairs on one carrier that lie {@code lag} blocks apart. */
  private record Group(int carrier, int lag, List<Pair> pairs) {}

  private final int size;
  private final int period;
  private final List<Group> groups = new ArrayList<>();
  private final int[] lags;
  private final Iq[][] products;
  private final float[][][] energies;
  private final float[] zeros;
  private int blocks;

  PilotSearch(BlockLayout layout) {
    size = layout.waveform().blockSize();
    period = layout.waveform().pilotPeriod();
    layout.waveform().pilots().stream()
        .sorted(Comparator.comparingInt(Pilot::block))
        .collect(Collectors.groupingBy(Pilot::position, TreeMap::new, Collectors.toList()))
        .forEach(this::group);
    lags =
        groups.stream()
            .collect(
                Collectors.groupingBy(
                    Group::lag, TreeMap::new, Collectors.summingInt(g -> g.pairs().size())))
            .entrySet()
            .stream()
            .sorted(
                Comparator.comparingDouble(pairs -> (double) -pairs.getValue() / pairs.getKey()))
            .limit(MOST_LAGS)
            .mapToInt(Map.Entry::getKey)
            .sorted()
            .toArray();
    groups.removeIf(group -> Arrays.binarySearch(lags, group.lag()) < 0);
    products = new Iq[lags.length][period];
    for (Iq[] row : products) {
      Arrays.setAll(row, unused -> new Iq(size));
    }
    energies = new float[lags.length][period][size];
    zeros = new float[size];
  }

  /** The fewest blocks between two pilots on one carrier. */
  int shortestLag() {
    return lags[0];
  }

  void measure(Spectra spectra, int count) {
    blocks = count;
    for (int i = 0; i < lags.length; i++) {
      for (int place = 0; place < period; place++) {
        products[i][place].clear();
        Arrays.fill(energies[i][place], 0f);
      }
      for (int block = 0; block + lags[i] < count; block++) {
        Iq later = spectra.get(block + lags[i]);
        SPECTRA.accumulate(
            later,
            spectra.get(block),
            zeros,
            products[i][block % period],
            energies[i][block % period],
            0,
            size);
      }
    }
  }

  /**
   * The log-likelihood that the pilots lie {@code shift} up, and the spectra start at {@code
   * first}.
   */
  double score(int shift, int first) {
    double score = 0;
    for (Group group : groups) {
      int lag = Arrays.binarySearch(lags, group.lag());
      int bin = Math.floorMod(group.carrier() + shift, size);
      double re = 0;
      double im = 0;
      double energy = 0;
      for (int i = 0; i < group.pairs().size(); i++) {
        Pair pair = group.pairs().get(i);
        int place = Math.floorMod(pair.block() - first, period);
        Iq product = products[lag][place];
        re += product.re[bin] * pair.re() - product.im[bin] * pair.im();
        im += product.re[bin] * pair.im() + product.im[bin] * pair.re();
        energy += energies[lag][place][bin];
      }
      // A short excerpt may hold none of a group's pairs.
      double coherence =
          Math.min(MOST_COHERENCE, (re * re + im * im) / (energy * energy + Double.MIN_NORMAL));
      score += coherence * group.pairs().size() * (blocks - group.lag()) / period;
    }
    return score;
  }

  private void group(int carrier, List<Pilot> pilots) {
    TreeMap<Integer, List<Pair>> byLag = new TreeMap<>();
    for (int i = 0; i < pilots.size(); i++) {
      Pilot pilot = pilots.get(i);
      Pilot next = pilots.get((i + 1) % pilots.size());
      double re = pilot.re() * next.re() + pilot.im() * next.im();
      double im = pilot.im() * next.re() - pilot.re() * next.im();
      double magnitude = Math.hypot(re, im) + Double.MIN_NORMAL;
      int lag = Math.floorMod(next.block() - pilot.block() - 1, period) + 1;
      byLag
          .computeIfAbsent(lag, unused -> new ArrayList<>())
          .add(new Pair(pilot.block(), re / magnitude, im / magnitude));
    }
    byLag.forEach((lag, pairs) -> groups.add(new Group(carrier, lag, pairs)));
  }
}
