package blocklock.dsp.acquire;

import blocklock.dsp.channel.PilotEstimator;
import blocklock.dsp.channel.PilotLattice;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.sync.TimingEstimators;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;

/**
 * Which stretch of the stream to search next. Windows of a few sizes slide along it: the short one
 * locks soon and on bursts, the long ones on weak signals and dense constellations. The order
 * depends on the stream alone, so a replay repeats it.
 */
public final class SearchPlan {
  private static final int GROWTH = 4;
  private static final int SHORT_SAMPLES = 1 << 10;
  private static final int LONG_SAMPLES_PER_BIT = 1 << 14;
  private static final int MOST_SAMPLES = 1 << 20;

  /** After a failure a window waits twice as long, up to this many of its own lengths. */
  private static final int LONGEST_WAIT = 64;

  /** A band counts as busy for this many of the longest windows after it last showed a guard. */
  private static final int BUSY_LENGTHS = 4;

  private final int[] blocks;
  private final long[] lengths;
  private final long[] ends;
  private final long[] hops;

  /**
   * In a band that has long been empty only the shortest windows overlap, which keeps a lock quick.
   * A filter bank's detector costs too much even for that.
   */
  private final int alwaysOverlapping;

  private int current;
  private long busyUntil;

  /** With {@code interpolates}, the channel comes from the pilots alone. */
  public SearchPlan(
      Tuning tuning,
      BlockLayout layout,
      Interpolator filter,
      ReceiverSettings methods,
      boolean interpolates) {
    BlockSchedule schedule = layout.plan().schedule();
    double period = schedule.period();
    int fewest = interpolates ? fewestForPilots(layout.plan()) : fewestBlocks(layout, methods);
    fewest += (int) Math.ceil(2 * tuning.waveform().overhang() / period);
    int size =
        Math.max(Math.max(fewest, schedule.cycleBlocks() + 4), (int) (SHORT_SAMPLES / period));
    int forTiming = TimingEstimators.create(tuning.waveform(), methods).minimumSamples();
    size = Math.max(size, (int) (forTiming / period) + 2);
    int longEnough = LONG_SAMPLES_PER_BIT * tuning.waveform().constellation().bitsPerSymbol();
    int[] sizes = new int[8];
    int count = 0;
    do {
      sizes[count++] = size;
      size *= GROWTH;
    } while (size * period <= (count < 3 ? MOST_SAMPLES : longEnough));
    blocks = Arrays.copyOf(sizes, count);
    int margin = 2 * filter.reach() + 8;
    lengths =
        Arrays.stream(blocks)
            .mapToLong(b -> (long) (b * period * tuning.step()) + margin)
            .toArray();
    alwaysOverlapping = tuning.waveform().overhang() > 0 ? 0 : 1;
    ends = new long[count];
    hops = new long[count];
    restart(0);
  }

  public int mostBlocks() {
    return blocks[blocks.length - 1];
  }

  public long shortestLength() {
    return lengths[0];
  }

  public long longestLength() {
    return lengths[lengths.length - 1];
  }

  /** Searches from this index of the history on. */
  public void restart(long origin) {
    for (int size = 0; size < blocks.length; size++) {
      ends[size] = origin + lengths[size];
      hops[size] = lengths[size] / 2;
    }
    current = 0;
    busyUntil = origin + BUSY_LENGTHS * longestLength();
  }

  public long from() {
    return ends[current] - lengths[current];
  }

  public long to() {
    return ends[current];
  }

  /**
   * Goes on to the next window. A signal that is there but cannot be acquired must not take all the
   * time there is, so windows that {@code failed} on one come less and less often.
   */
  public void next(boolean failed) {
    ends[current] += hops[current];
    long longest = Math.min(LONGEST_WAIT * lengths[current], 2 * longestLength());

    busyUntil = failed ? ends[current] + BUSY_LENGTHS * longestLength() : busyUntil;
    long usual =
        current < alwaysOverlapping || ends[current] < busyUntil
            ? lengths[current] / 2
            : lengths[current];
    hops[current] = failed ? Math.min(2 * hops[current], longest) : usual;
    for (int size = 0; size < blocks.length; size++) {
      current = size == 0 || ends[size] < ends[current] ? size : current;
    }
  }

  /** Four pilots on each carrier, a whole pattern, and enough in all to measure their coherence. */
  private static int fewestForPilots(FramePlan plan) {
    int gap = new PilotLattice(plan, 0).gap();
    int forCoherence = 200 * plan.patternBlocks() / plan.waveform().pilots().size();
    return Math.max(Math.max(12, 4 * gap), Math.max(plan.patternBlocks() + gap, forCoherence));
  }

  private static int fewestBlocks(BlockLayout layout, ReceiverSettings methods) {
    Waveform waveform = layout.waveform();
    BlockSchedule schedule = layout.plan().schedule();
    int pattern = 4 * waveform.pilotPeriod();
    return switch (methods.channel()) {
      case DDST -> 12;
      case DIFFERENTIAL, NONE -> schedule.shortestGuard() >= 64 ? 16 : 32;
      default -> {
        int guard = waveform.toleratedSpread();
        boolean dense = waveform.ofdm() && !PilotEstimator.needsData(layout, guard);
        boolean sparse = waveform.ofdm() && !PilotEstimator.pilotsSuffice(layout, guard);
        // A lone pilot must be told from data in the next position, which takes some 30 of them.
        int forPilots = 36 * waveform.pilotPeriod() / Math.max(1, waveform.pilots().size());
        // Sparse pilots leave faded carriers to their fourth powers, which take longer to settle.
        int forData = dense ? 12 : sparse ? 96 : 36;
        yield Math.max(Math.max(forData, pattern), forPilots);
      }
    };
  }
}
