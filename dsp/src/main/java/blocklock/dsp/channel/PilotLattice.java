package blocklock.dsp.channel;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.KnownCells;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where the pilots of one antenna port recur. A column is a carrier that holds them often enough to
 * be interpolated in time, and a comb is all the columns that hold them in the same blocks.
 */
public final class PilotLattice {
  /** A carrier whose pilots pause this many times as long as most do is no column. */
  private static final double LONGEST_PAUSE = 1.5;

  /**
   * @param columns its places among all columns
   * @param inverses for each block of the pattern, 1 over each pilot's value; null if it has none
   * @param gap the usual count of blocks from one of its pilots to the next
   * @param noiseGain the mean of 1 over the pilots' power
   */
  @SuppressWarnings("ArrayRecordComponent") // read at every block, where a list would box
  record Comb(int[] columns, int[] bins, @Nullable Iq[] inverses, int gap, double noiseGain) {}

  private final int size;
  private final int[] carriers;
  private final List<Comb> combs = new ArrayList<>();
  private final int gap;

  public PilotLattice(FramePlan plan, int port) {
    size = plan.waveform().blockSize();
    int period = plan.patternBlocks();
    TreeMap<Integer, BitSet> blocksByCarrier = new TreeMap<>();
    for (int block = 0; block < period; block++) {
      for (int bin : plan.block(block).known().get(port).indexes()) {
        blocksByCarrier
            .computeIfAbsent(BlockLayout.carrier(bin, size), unused -> new BitSet())
            .set(block);
      }
    }
    int usualPause =
        median(blocksByCarrier.values().stream().mapToInt(blocks -> longestGap(blocks, period)));
    blocksByCarrier.values().removeIf(b -> longestGap(b, period) > LONGEST_PAUSE * usualPause);
    carriers = blocksByCarrier.keySet().stream().mapToInt(Integer::intValue).toArray();
    gap = median(blocksByCarrier.values().stream().mapToInt(b -> median(gaps(b, period))));
    Map<BitSet, List<Integer>> columnsByBlocks = new LinkedHashMap<>();
    for (int column = 0; column < carriers.length; column++) {
      columnsByBlocks
          .computeIfAbsent(blocksByCarrier.get(carriers[column]), unused -> new ArrayList<>())
          .add(column);
    }
    columnsByBlocks.forEach((blocks, columns) -> combs.add(comb(plan, port, blocks, columns)));
  }

  /** The usual count of blocks from one pilot to the next on its carrier. */
  public int gap() {
    return gap;
  }

  public int columns() {
    return carriers.length;
  }

  /** Delays this many samples apart look alike to the columns. */
  public double aliasPeriod() {
    IntStream spacings =
        IntStream.range(1, carriers.length).map(i -> carriers[i] - carriers[i - 1]);
    return (double) size / median(spacings);
  }

  /** The carrier of each column, lowest first. */
  int[] carriers() {
    return carriers;
  }

  List<Comb> combs() {
    return combs;
  }

  private Comb comb(FramePlan plan, int port, BitSet blocks, List<Integer> members) {
    int[] columns = members.stream().mapToInt(Integer::intValue).toArray();
    int[] bins = Arrays.stream(columns).map(c -> Math.floorMod(carriers[c], size)).toArray();
    @Nullable Iq[] inverses = new Iq[plan.patternBlocks()];
    Iq byBin = new Iq(size);
    double noiseGain = 0;
    for (int block : blocks.stream().toArray()) {
      KnownCells known = plan.block(block).known().get(port);
      for (int i = 0; i < known.count(); i++) {
        known.values().copyTo(i, byBin, known.indexes()[i], 1);
      }
      Iq inverse = new Iq(bins.length);
      for (int i = 0; i < bins.length; i++) {
        double power = byBin.power(bins[i]);
        inverse.set(i, byBin.re[bins[i]] / power, -byBin.im[bins[i]] / power);
      }
      noiseGain += inverse.meanPower(0, bins.length) / blocks.cardinality();
      inverses[block] = inverse;
    }
    return new Comb(columns, bins, inverses, median(gaps(blocks, inverses.length)), noiseGain);
  }

  private static int longestGap(BitSet blocks, int period) {
    return gaps(blocks, period).max().orElseThrow();
  }

  private static IntStream gaps(BitSet blocks, int period) {
    return blocks.stream()
        .map(
            block -> {
              int next = blocks.nextSetBit(block + 1);
              return (next < 0 ? blocks.nextSetBit(0) + period : next) - block;
            });
  }

  /** The lower median, or 1 of nothing. */
  private static int median(IntStream values) {
    int[] sorted = values.sorted().toArray();
    return sorted.length == 0 ? 1 : sorted[(sorted.length - 1) / 2];
  }
}
