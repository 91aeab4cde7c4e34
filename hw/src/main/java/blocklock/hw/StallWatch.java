package blocklock.hw;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Tells when a live stream has stopped moving, and keeps the wait from being a busy loop. */
public final class StallWatch {
  public static final int PATIENCE_SECONDS = 3;

  /** How long one call to a radio or a socket may wait, and so how soon it sees a close. */
  public static final int WAIT_MILLISECONDS = 100;

  private static final long SHORTEST_TRY_NS = TimeUnit.MILLISECONDS.toNanos(5);

  /** Time that this process spent suspended is not the stream's fault. */
  private static final long LONGEST_TRY_NS = TimeUnit.MILLISECONDS.toNanos(500);

  private boolean waiting;
  private long lastTryNs;
  private long waitedNs;

  /** Samples moved. */
  public void progress() {
    waiting = false;
    waitedNs = 0;
  }

  /** A try moved nothing. Pauses if tries fail at once, and returns whether to give up. */
  public boolean stalled() {
    if (waiting) {
      // A wake-up that was meant for an earlier wait ends a pause at once, so it is made again.
      for (int pause = 0; pause < 2; pause++) {
        LockSupport.parkNanos(SHORTEST_TRY_NS - (System.nanoTime() - lastTryNs));
      }
      waitedNs += Math.min(System.nanoTime() - lastTryNs, LONGEST_TRY_NS);
    }
    waiting = true;
    lastTryNs = System.nanoTime();
    return waitedNs >= TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
  }
}
