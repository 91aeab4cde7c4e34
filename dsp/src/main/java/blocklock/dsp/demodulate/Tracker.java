package blocklock.dsp.demodulate;

import blocklock.dsp.demodulate.Suspicion.Verdict;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Sampler;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockSchedule;

/**
 * Follows a signal from block to block, forwards or backwards: backwards, it finds where a signal
 * began that was acquired only later. Whatever it learns takes effect at the next block. Times are
 * in samples of history.
 */
abstract class Tracker {
  /** The most that a clock may be off, as a share. */
  static final double CLOCK_RANGE = 1e-3;

  final Tuning tuning;
  final BlockLayout layout;
  final BlockSchedule schedule;
  final Sampler sampler;
  final Stopwatch stopwatch = new Stopwatch();

  /** Where the present block's body starts. */
  final Cursor cursor = new Cursor();

  private final double nominalStep;
  private final double decimation;
  private final double centre;
  private final double historyRateHz;
  long block;
  int direction = 1;

  /** A read takes up to {@code readLength} block samples. */
  Tracker(Tuning tuning, BlockLayout layout, Interpolator filter, int readLength) {
    this.tuning = tuning;
    this.layout = layout;
    schedule = new BlockSchedule(layout.waveform());
    nominalStep = tuning.step();
    decimation = tuning.decimation();
    centre = tuning.centre();
    historyRateHz = tuning.historyRateHz();
    sampler = new Sampler(filter, nominalStep, readLength);
  }

  /** Receives the present block, and says what it makes of the lock. */
  abstract Verdict receive(History history);

  /** Writes the block just received, unless it carries no data. Returns whether it did. */
  abstract boolean deliver(Block out, boolean withVariances);

  /** Where the present block begins on the first path. */
  abstract double start();

  /** The block samples that {@link #receive} reads before the body's start. */
  abstract int lookBack();

  /** The block samples that it reads from the body's start on. */
  abstract int lookAhead();

  /** The blocks in a row that may be suspect while the lock may yet be good. */
  abstract int heldBlocks();

  /** Forgets all suspicion, and what it has gathered on its way here. */
  abstract void restart();

  /** Makes the changes that wait until the present block has been delivered. */
  abstract void leave();

  final long earliest() {
    return cursor.sample - (long) (lookBack() * cursor.step) - reach() - 1;
  }

  /** The index after the last sample that the present block needs. */
  final long needed() {
    return cursor.sample + (long) (cursor.fraction + lookAhead() * cursor.step) + reach();
  }

  /** Where the present block's data ends on the first path. */
  final double end() {
    int guard = layout.waveform().cyclicPrefix() ? schedule.guardLength(block) : 0;
    return start() + (guard + layout.waveform().blockSize()) * cursor.step;
  }

  final void turn(int newDirection) {
    direction = newDirection;
    restart();
  }

  final void advance() {
    leave();
    cursor.move((double) (schedule.bodyStart(block + direction) - schedule.bodyStart(block)));
    block += direction;
  }

  /**
   * Receives from the present block on for as long as blocks lie inside a stretch of history, and
   * stops on the last that does. Returns the verdict on that block, or LOST as soon as it is.
   */
  final Verdict sweep(History history, int towards, long from, long to) {
    turn(towards);
    Verdict verdict = Verdict.SUSPECT;
    while (earliest() >= from && needed() <= to) {
      verdict = receive(history);
      if (verdict == Verdict.LOST) {
        return verdict;
      }
      advance();
    }
    direction = -towards;
    do {
      advance();
    } while (towards > 0 ? needed() > to : earliest() < from);
    return verdict;
  }

  final void stretchClock(double share) {
    cursor.stretch(share);
    cursor.step =
        Math.max(
            nominalStep * (1 - CLOCK_RANGE),
            Math.min(nominalStep * (1 + CLOCK_RANGE), cursor.step));
  }

  /** Writes what every kind of block has. */
  final void describe(Block out) {
    out.count = layout.data(block).length;
    out.constellation = layout.plan().block(block).constellation();
    out.numberInFrame = layout.plan().inFrame(block);
    out.startSample = Math.max(0, start()) * decimation;
    out.cfoHz = (cursor.frequency - centre) * historyRateHz;
    out.clockPpm = (nominalStep / cursor.step - 1) * 1e6;
  }

  private int reach() {
    return cursor.interpolating ? sampler.reach() + 1 : 0;
  }
}
