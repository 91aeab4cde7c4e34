package blocklock.dsp.waveform;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Cell;
import blocklock.dsp.waveform.Waveform.Pilot;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Gives each block of a signal its guard, its known cells, its data cells and their constellation.
 * A waveform file and a standard both come down to one of these. Blocks are numbered from any start
 * of a frame, and may be negative. Immutable.
 */
public final class FramePlan {
  private final Waveform waveform;
  private final BlockSchedule schedule;
  private final BlockPlan[] blocks;
  private final int[] used;
  private final int frameBlocks;
  private final int mostData;
  private final int mostReserved;

  private FramePlan(Waveform waveform, List<BlockPlan> pattern) {
    this.waveform = waveform;
    schedule = new BlockSchedule(waveform);
    blocks = pattern.toArray(BlockPlan[]::new);
    used = usedIndexes(waveform);
    int cycle = schedule.cycleBlocks();
    int shared = BigInteger.valueOf(cycle).gcd(BigInteger.valueOf(blocks.length)).intValue();
    frameBlocks = cycle / shared * blocks.length;
    mostData = pattern.stream().mapToInt(block -> block.data().length).max().orElseThrow();
    mostReserved = pattern.stream().mapToInt(block -> block.reserved().length).max().orElseThrow();
  }

  /** The plan of a waveform, whose data fills every cell in use that holds nothing else. */
  public static FramePlan of(Waveform waveform) {
    int[] used = usedIndexes(waveform);
    return new FramePlan(
        waveform,
        IntStream.range(0, waveform.pilotPeriod())
            .mapToObj(block -> layOut(waveform, used, block))
            .toList());
  }

  /**
   * A plan whose repeating {@code pattern} of blocks is given cell by cell.
   *
   * @param grid gives the sizes, the rate and the carriers; its own pilots are left out
   */
  public static FramePlan of(Waveform grid, List<BlockPlan> pattern) {
    int ports = pattern.get(0).known().size();
    if (Integer.bitCount(ports) != 1
        || ports > 4
        || pattern.stream().anyMatch(block -> block.known().size() != ports)) {
      throw new IllegalArgumentException("all blocks need the same 1, 2 or 4 antenna ports");
    }
    List<Pilot> pilots = new ArrayList<>();
    for (int block = 0; block < pattern.size(); block++) {
      KnownCells known = pattern.get(block).pilots();
      for (int i = 0; i < known.count(); i++) {
        int index = known.indexes()[i];
        int position = grid.ofdm() ? BlockLayout.carrier(index, grid.blockSize()) : index;
        pilots.add(new Pilot(block, position, known.values().re[i], known.values().im[i]));
      }
    }
    return new FramePlan(
        grid.toBuilder().pilots(pilots).reserved(List.of()).pilotPeriod(pattern.size()).build(),
        pattern);
  }

  /** The sizes, rate and carriers, with the pilots of the first port. */
  public Waveform waveform() {
    return waveform;
  }

  public BlockSchedule schedule() {
    return schedule;
  }

  public BlockPlan block(long number) {
    return blocks[inPattern(number)];
  }

  /** The blocks after which the cells repeat. */
  public int patternBlocks() {
    return blocks.length;
  }

  /** The blocks after which both the cells and the guards repeat. */
  public int frameBlocks() {
    return frameBlocks;
  }

  public int inPattern(long number) {
    return blocks.length == 1 ? 0 : wrap(number, blocks.length);
  }

  public int inFrame(long number) {
    return frameBlocks == 1 ? 0 : wrap(number, frameBlocks);
  }

  public int ports() {
    return blocks[0].known().size();
  }

  /** Every index that is not a null carrier, lowest carrier first. Do not write to it. */
  public int[] used() {
    return used;
  }

  /** The most data symbols in a block. */
  public int mostData() {
    return mostData;
  }

  /** The most reserved cells in a block. */
  public int mostReserved() {
    return mostReserved;
  }

  /** Whether all blocks hold the same number of data symbols. */
  public boolean even() {
    return Arrays.stream(blocks).allMatch(block -> block.data().length == mostData);
  }

  /** Dividing an int takes a fraction of the time that a long does. */
  private static int wrap(long number, int period) {
    return number == (int) number
        ? Math.floorMod((int) number, period)
        : Math.floorMod(number, period);
  }

  private static BlockPlan layOut(Waveform waveform, int[] used, int block) {
    int size = waveform.blockSize();
    List<Pilot> pilots = waveform.pilots().stream().filter(p -> p.block() == block).toList();
    int[] known = pilots.stream().mapToInt(p -> Math.floorMod(p.position(), size)).toArray();
    Iq values = new Iq(pilots.size());
    for (int i = 0; i < pilots.size(); i++) {
      values.set(i, pilots.get(i).re(), pilots.get(i).im());
    }
    int[] reserved =
        waveform.reserved().stream()
            .filter(cell -> cell.block() == block)
            .mapToInt(Cell::position)
            .map(position -> Math.floorMod(position, size))
            .toArray();
    BitSet taken = new BitSet();
    IntStream.concat(Arrays.stream(known), Arrays.stream(reserved)).forEach(taken::set);
    int[] data = Arrays.stream(used).filter(index -> !taken.get(index)).toArray();
    return BlockPlan.of(data, waveform.constellation(), reserved, new KnownCells(known, values));
  }

  private static int[] usedIndexes(Waveform waveform) {
    int size = waveform.blockSize();
    int first = waveform.ofdm() ? -(size / 2) : 0;
    List<CarrierRange> ranges =
        waveform.carriers().isEmpty()
            ? List.of(new CarrierRange(first, first + size - 1))
            : waveform.carriers();
    return ranges.stream()
        .flatMapToInt(range -> IntStream.rangeClosed(range.first(), range.last()))
        .sorted()
        .map(position -> Math.floorMod(position, size))
        .toArray();
  }
}
