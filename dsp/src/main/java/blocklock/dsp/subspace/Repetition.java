package blocklock.dsp.subspace;

import static blocklock.dsp.waveform.WaveformRules.MAX_EIGEN_PERIOD;

import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Pilot;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The repetition index Q and the fewest blocks J that go with it, each given or chosen.
 *
 * <p>Inequalities (8) and (20) of Su and Vaidyanathan (2008) are held strictly. At equality the
 * matrix has so few columns that it lacks the same rank at every offset.
 */
public final class Repetition {
  /** With whitening, errors fall steeply up to about this index, and little after it. */
  private static final int PREFERRED_INDEX = 6;

  /** With both left open, the work space is sized for the index that this many blocks need. */
  private static final int DEFAULT_FEWEST_BLOCKS = 12;

  private final Stacking stacking;
  private final int index;
  private final int maxIndex;
  private final int fewestBlocks;

  /**
   * Refuses a pair that cannot work.
   *
   * @param index Q, or 0 to suit it to the blocks of each estimate
   * @param blocks J, or 0 if it varies
   */
  public Repetition(Stacking stacking, int index, int blocks) {
    if (stacking.period() > MAX_EIGEN_PERIOD || stacking.guardLength() < 1) {
      throw new IllegalArgumentException(
          "rank and subspace methods need a guard, and a block of at most "
              + MAX_EIGEN_PERIOD
              + " samples with it; choose another method");
    }
    maxIndex = 2 * stacking.blockSize();
    if (index < 0 || index > maxIndex) {
      throw new IllegalArgumentException(
          "the repetition index must be from 1 to " + maxIndex + ", not " + index);
    }
    this.stacking = stacking;
    this.index = index;
    int needed = blocksNeeded(index == 0 ? maxIndex : index);
    if (blocks != 0 && blocks < needed) {
      throw new IllegalArgumentException(
          "%d blocks give too few columns to tell offsets apart by rank%s; use at least %d blocks"
              .formatted(blocks, index == 0 ? "" : " with repetition index " + index, needed));
    }
    fewestBlocks =
        blocks != 0 ? blocks : index != 0 ? needed : Math.max(needed, DEFAULT_FEWEST_BLOCKS);
  }

  /** The one guard length of a waveform whose blocks are evenly spaced; refuses any other. */
  public static int evenGuardLength(Waveform waveform) {
    BlockSchedule schedule = new BlockSchedule(waveform);
    if (schedule.cycleLength() != waveform.blockSize() + schedule.shortestGuard()) {
      throw new IllegalArgumentException(
          "rank and subspace methods need one guard length and no frame; choose another method");
    }
    return schedule.shortestGuard();
  }

  /** The pilots that are the same in every block. */
  public static List<Pilot> constantPilots(Waveform waveform) {
    List<Pilot> all = waveform.pilots();
    return all.stream()
        .filter(pilot -> pilot.block() == 0)
        .filter(
            pilot ->
                IntStream.range(1, waveform.pilotPeriod())
                    .allMatch(
                        b -> all.contains(new Pilot(b, pilot.position(), pilot.re(), pilot.im()))))
        .toList();
  }

  public Stacking stacking() {
    return stacking;
  }

  public int fewestBlocks() {
    return fewestBlocks;
  }

  /** Q for this many blocks. When chosen, it gives twice as many columns as rows if it can. */
  public int index(int blocks) {
    if (index != 0) {
      return index;
    }
    int q = Math.min(PREFERRED_INDEX, maxIndex);
    while (q < maxIndex && columns(blocks, q) < 2L * stacking.rows(q)) {
      q++;
    }
    return q;
  }

  /** The most rows that the matrix can have. */
  public int maxRows() {
    return stacking.rows(index(fewestBlocks));
  }

  private int blocksNeeded(int q) {
    int blocks = 2;
    while (columns(blocks, q) <= stacking.rows(q) - stacking.nullity()) {
      blocks++;
    }
    return blocks;
  }

  private long columns(int blocks, int q) {
    return (long) stacking.runs(blocks) * stacking.distinctColumns(q);
  }
}
