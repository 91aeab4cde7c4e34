package blocklock.receiver.pipeline;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Tells steady state from start-up. It begins once a lock's backlog has been decoded and ends only
 * with that lock, so a stall stays in it however long a queue it causes. Any thread may ask.
 */
public final class SteadyState {
  /** A receiver that has not caught up by then never will, and that is its steady state. */
  private static final long CATCH_UP_NANOS = 1_000_000_000;

  private final boolean live;
  private final AtomicLong samples = new AtomicLong();
  private volatile long earliestSample;
  private volatile long spell;
  private long spells;
  private boolean locked;
  private long lockNanos;
  private long lastSample;
  private long lastDoneNanos;

  SteadyState(boolean live) {
    this.live = live;
  }

  /** Counts the first so many samples as warm-up, whatever happens in them. */
  public void notBefore(long sample) {
    earliestSample = sample;
  }

  public boolean holds() {
    return spell != 0;
  }

  /** Numbers the unbroken stretches of steady state from 1; 0 between them. */
  public long spell() {
    return spell;
  }

  /** The source samples received in steady state. */
  public long samples() {
    return samples.get();
  }

  /** Called by the demodulator's thread, as are the two below. */
  void lockChanged(boolean nowLocked) {
    locked = nowLocked;
    lockNanos = System.nanoTime();
    spell = 0;
  }

  void beginSlot(Slot slot, long now) {
    if (spell == 0 && locked && slot.endSample > earliestSample) {
      // A slot that came while the one before was still being worked on is part of the backlog.
      boolean caughtUp = !live || slot.arrivedNanos - lastDoneNanos >= 0;
      if (caughtUp || now - lockNanos > CATCH_UP_NANOS) {
        spell = ++spells;
      }
    }
  }

  void endSlot(Slot slot, long now) {
    if (holds()) {
      samples.lazySet(samples.get() + slot.endSample - lastSample);
    }
    lastSample = slot.endSample;
    lastDoneNanos = now;
  }
}
