package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Excerpt;
import blocklock.dsp.acquire.Trial;
import blocklock.dsp.channel.Band;
import blocklock.dsp.channel.ChannelStatistics;
import blocklock.dsp.equalize.BlockEqualizer;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.sync.CarrierLoop;
import blocklock.dsp.sync.DcRemoval;
import blocklock.dsp.sync.Synchronizer;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockPlan;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import org.jspecify.annotations.Nullable;

/**
 * Drives the {@link Chain} along a signal, and steers it by one kind of evidence: decisions, pilots
 * or the guard. It also runs backwards, to find where a signal began that was acquired only later.
 * Whatever it learns takes effect at the next block. Times are in samples of history.
 */
abstract class Tracker {
  /** One way of taking a block. */
  interface Pass {
    Verdict take(History history);
  }

  /** A MER of -10 dB. Wild samples give far less, which every mean of errors would remember. */
  private static final double WORST_ERROR = 10;

  final Tuning tuning;
  final BlockLayout layout;
  final BlockSchedule schedule;
  final DcRemoval dcRemoval = new DcRemoval();
  final Synchronizer synchronizer;
  final CarrierLoop carrier;
  final Stopwatch stopwatch = new Stopwatch();

  private final double decimation;
  private final double centre;
  private final double historyRateHz;

  Tracker(Tuning tuning, BlockLayout layout, Synchronizer synchronizer) {
    this.tuning = tuning;
    this.layout = layout;
    this.synchronizer = synchronizer;
    schedule = layout.plan().schedule();
    carrier = new CarrierLoop(synchronizer);
    decimation = tuning.decimation();
    centre = tuning.centre();
    historyRateHz = tuning.historyRateHz();
  }

  /** The test of first estimates on an excerpt. One that passes leaves this tracker on a block. */
  abstract Trial trial(Excerpt excerpt);

  /** Receives the present block, and says what it makes of the lock. */
  abstract Verdict receive(History history);

  /** Writes the block that is ready, if there is one. Returns whether there was. */
  abstract boolean deliver(Block out, boolean withVariances);

  /** Where the present block begins on the first path. */
  abstract double start();

  /** The blocks in a row that may be suspect while the lock may yet be good. */
  abstract int heldBlocks();

  /** Clears the lock test, and forgets what it has gathered on its way here. */
  abstract void reset();

  /** Makes the changes that wait until the present block has been delivered. */
  abstract void leave();

  /** Makes the next of the blocks ready that wait for later ones. Returns whether there was one. */
  boolean drain() {
    return false;
  }

  /** Where the data of the block last delivered ends. */
  double deliveredEnd() {
    return end();
  }

  /** The block samples for which a block waits for later ones. */
  double lookAhead() {
    return 0;
  }

  ChannelStatistics statistics() {
    return ChannelStatistics.UNKNOWN;
  }

  /** The equalizer at work; {@code AUTO} stands for none. */
  EqualizerMethod equalizerMethod() {
    return EqualizerMethod.AUTO;
  }

  /** The bins in which the channel is identified; null if it is not. */
  @Nullable Band band() {
    return null;
  }

  /** The channel in those bins. */
  @Nullable Iq response() {
    return null;
  }

  /** The first sample that the present block needs. */
  long earliest() {
    return synchronizer.earliest(0);
  }

  /** Where the present block's data ends on the first path. */
  final double end() {
    return start() + (guardBefore() + layout.waveform().blockSize()) * synchronizer.cursor().step;
  }

  /** The length of the present block's prefix. */
  final int guardBefore() {
    return layout.waveform().cyclicPrefix() ? schedule.guardLength(synchronizer.block()) : 0;
  }

  final void head(int direction) {
    synchronizer.setDirection(direction);
    reset();
  }

  final void advance() {
    leave();
    synchronizer.advance();
  }

  /** As {@link #sweep(History, int, long, long, Pass)}, receiving each block. */
  final Verdict sweep(History history, int direction, long from, long to) {
    return sweep(history, direction, from, to, this::receive);
  }

  /**
   * Takes blocks from the present one on for as long as they lie inside a stretch of history, and
   * stops on the last that does. Returns the verdict on that block, or LOST as soon as it is.
   */
  final Verdict sweep(History history, int direction, long from, long to, Pass pass) {
    head(direction);
    Verdict verdict = Verdict.SUSPECT;
    while (earliest() >= from && synchronizer.needed() <= to) {
      verdict = pass.take(history);
      if (verdict == Verdict.LOST) {
        return verdict;
      }
      advance();
    }
    synchronizer.setDirection(-direction);
    do {
      advance();
    } while (direction > 0 ? synchronizer.needed() > to : earliest() < from);
    return verdict;
  }

  /** Writes where the present block lies. */
  final void locate(Block out) {
    out.startSample = Math.max(0, start()) * decimation;
    out.cfoHz = (synchronizer.cursor().frequency - centre) * historyRateHz;
    out.clockPpm = synchronizer.clockPpm();
  }

  /** Writes what an equalizer has made of a block. */
  final void write(BlockEqualizer equalizer, long number, Block out, boolean withVariances) {
    BlockPlan plan = layout.plan().block(number);
    out.count = plan.data().length;
    out.constellation = plan.constellation();
    out.numberInFrame = layout.plan().inFrame(number);
    out.error = Math.min(WORST_ERROR, equalizer.error());
    equalizer.symbols(out.symbols);
    if (withVariances) {
      equalizer.variances(out.variances);
      out.reservedCount = equalizer.reserved(out.reserved, out.reservedVariances);
    }
    Band band = band();
    Iq response = response();
    if (out.channel.length() > 0 && band != null && response != null) {
      out.channelCount = band.blockBins();
      band.fold(response, out.channel);
    }
  }
}
