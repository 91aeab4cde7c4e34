package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.PowerMeter;
import blocklock.dsp.demodulate.Stopwatch.Step;
import blocklock.dsp.frontend.History;
import blocklock.dsp.waveform.Constellation;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The locked state. It goes back to where a signal began, and hands out its blocks until the lock
 * is lost or the signal ends. Times are in samples of history. It allocates nothing.
 */
final class Delivery {
  /** How a call of {@link #track} ended. */
  enum Outcome {
    NEEDS_SAMPLES,
    LOST,
    SEGMENT_ENDED
  }

  private static final double ERROR_MEMORY_BLOCKS = 8;

  /** Sixteen samples of noise have three times their mean power once in 10^8 blocks. */
  private static final double SILENCE_OVER_NOISE = 3;

  private static final double SILENCE_UNDER_SIGNAL = 4;

  /** Samples that were blanked have less than this share of the signal's power. */
  private static final double BLANKED = 1e-12;

  private final History history;
  private final Segments segments;
  private final HeldBlocks held;
  private final @Nullable PowerMeter meter;
  private final Demodulator.Options options;
  private final BlockSink sink;
  private final DoubleConsumer onAnnounce;
  private Tracker tracker;
  private double fittedFrom;
  private double fittedTo;
  private double latest;

  /** Where the first block of the present lock begins. */
  private double lockStart;

  /** Where the last block ends that the lock test trusted. */
  private double trustedEnd;

  /** The recent mean of the trusted blocks' decision error. */
  private double error;

  private int silentBlocks;
  private boolean announced;

  /**
   * Tells {@code onAnnounce} where a lock begins, before its first block goes out. With no meter,
   * pauses are not looked for.
   */
  Delivery(
      History history,
      Segments segments,
      Tracker tracker,
      int heldBlocks,
      @Nullable PowerMeter meter,
      Demodulator.Options options,
      BlockSink sink,
      DoubleConsumer onAnnounce) {
    this.history = history;
    this.segments = segments;
    this.tracker = tracker;
    this.meter = meter;
    this.options = options;
    this.sink = sink;
    this.onAnnounce = onAnnounce;
    held = new HeldBlocks(heldBlocks, tracker.layout.plan(), sink);
  }

  /** Where the last block that was handed out ended. */
  double lastEnd() {
    return held.lastEnd();
  }

  double trustedEnd() {
    return trustedEnd;
  }

  /** The power of the last block that was trusted. */
  double signalPower() {
    return blockPower(trustedEnd);
  }

  /** The noise under it, as its decisions show it. NaN if it is not equalized. */
  double noisePower() {
    return error * signalPower();
  }

  /**
   * Tracks backwards to the first block that is good, has not been delivered and needs no sample
   * before {@code oldest}. Returns where it begins.
   */
  double rewind(Lock lock, long oldest) {
    tracker = lock.tracker();
    fittedFrom = lock.fittedFrom();
    fittedTo = lock.fittedTo();
    latest = lock.latest();
    double step = tracker.tuning.step();
    double halfBlock = tracker.schedule.period() * step / 2;
    double floor = Math.max(segments.start() - 1.5 * step, held.lastEnd() - halfBlock);
    floor = Math.max(floor, lock.earliest());
    long first = tracker.synchronizer.block();
    tracker.head(-1);
    while (tracker.start() >= floor && tracker.earliest() >= oldest) {
      Verdict verdict = tracker.receive(history);
      if (verdict == Verdict.LOST) {
        break;
      }
      first = verdict == Verdict.TRUSTED ? tracker.synchronizer.block() : first;
      tracker.advance();
    }
    tracker.head(1);
    while (tracker.synchronizer.block() < first
        || tracker.start() < floor
        || tracker.earliest() < oldest) {
      tracker.advance();
    }
    lockStart = tracker.start();
    return lockStart;
  }

  /** Receives the blocks whose samples are there. */
  Outcome track() {
    long end = segments.end();
    long available = segments.available();
    double step = tracker.tuning.step();
    double halfBody = tracker.layout.waveform().blockSize() * step / 2;
    // At the stream's end a block is whole once its data is; zeros stand in for what follows.
    boolean ending = segments.last();
    while (tracker.end() - halfBody <= latest) {
      if (ending ? tracker.end() > end + 1.5 * step : tracker.synchronizer.needed() > available) {
        return end == Segments.OPEN ? Outcome.NEEDS_SAMPLES : Outcome.SEGMENT_ENDED;
      }
      tracker.stopwatch.start();
      Verdict verdict = judge(tracker.receive(history), tracker.end() - halfBody);
      if (verdict == Verdict.LOST) {
        tracker.stopwatch.stop(options.timings());
        break;
      }
      double blockError = hold();
      if (verdict == Verdict.TRUSTED) {
        trust(blockError);
      }
      tracker.stopwatch.skip();
      tracker.advance();
      tracker.stopwatch.lap(Step.CHANNEL);
      tracker.stopwatch.stop(options.timings());
    }
    return Outcome.LOST;
  }

  /** Ends the lock. Returns whether it gave any block. */
  boolean unlock() {
    while (announced && tracker.drain()) {
      hold();
    }
    held.releaseUpTo(announced ? trustedEnd : Double.NEGATIVE_INFINITY);
    if (!announced) {
      return false;
    }
    announced = false;
    sink.lockChanged(false, sourceSample(held.lastEnd()));
    return true;
  }

  private Verdict judge(Verdict verdict, double middle) {
    if (middle > fittedFrom && middle < fittedTo) {
      return Verdict.TRUSTED;
    }
    silentBlocks = verdict == Verdict.SUSPECT && announced && paused() ? silentBlocks + 1 : 0;
    // A short block of BPSK may by chance be all one tone, which falls in a null of the channel.
    boolean binary = tracker.layout.waveform().constellation() == Constellation.BPSK;
    return silentBlocks > (binary ? 1 : 0) ? Verdict.LOST : verdict;
  }

  /**
   * Whether the present block holds only noise. If the next burst came in step with this one, the
   * lock test would recover, and the pause would go out as blocks.
   */
  private boolean paused() {
    double block = tracker.schedule.period() * tracker.tuning.step();
    // The last trusted block must be the one to compare with, and still in the history.
    if (tracker.lookAhead() > 0 || tracker.end() - trustedEnd > tracker.heldBlocks() * block) {
      return false;
    }
    double signal = signalPower();
    if (trustedEnd - 2 * block >= Math.max(lockStart, (double) history.oldest())) {
      // A short block's power varies widely, and a strong one would make the next seem silent.
      signal = Math.min(signal, blockPower(trustedEnd - block));
    }
    double power = blockPower(tracker.end());
    return power > BLANKED * signal
        && power < signal * Math.min(1 / SILENCE_UNDER_SIGNAL, SILENCE_OVER_NOISE * error);
  }

  /** The power of the second half or more of a block's body, which no earlier echo reaches. */
  private double blockPower(double end) {
    int size = tracker.layout.waveform().blockSize();
    int count = Math.max(size / 2, size - tracker.schedule.shortestGuard() / 2);
    return meter == null
        ? Double.NaN
        : meter.power(history, (long) (end - (count + 1) * tracker.tuning.step()), count);
  }

  /** Returns the error of the block that it keeps, or NaN if none is ready. */
  private double hold() {
    Block block = held.next();
    if (!tracker.deliver(block, options.variances())) {
      return Double.NaN;
    }
    held.hold(tracker.deliveredEnd());
    return block.error;
  }

  private void trust(double blockError) {
    trustedEnd = tracker.end();
    if (!announced || Double.isNaN(error)) {
      error = blockError;
    } else if (!Double.isNaN(blockError)) {
      error += (blockError - error) / ERROR_MEMORY_BLOCKS;
    }
    if (!announced) {
      announced = true;
      onAnnounce.accept(lockStart);
      sink.lockChanged(true, sourceSample(lockStart));
    }
    held.release();
  }

  private long sourceSample(double index) {
    return Math.round(Math.max(0, index) * tracker.tuning.decimation());
  }
}
