package blocklock.hw.soapy;

import blocklock.hw.StallWatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Makes calls to a driver for one caller at a time, who can give up on a call that never returns.
 * Native code cannot be interrupted, so only a thread of its own allows that. Allocates nothing.
 */
final class DriverThread {
  private static final long NAP_NS = TimeUnit.MILLISECONDS.toNanos(StallWatch.WAIT_MILLISECONDS);

  private final Thread thread = new Thread(this::serve, "radio-driver");
  private final StallWatch watch = new StallWatch();
  private volatile @Nullable Runnable pending;
  private volatile @Nullable Thread caller;
  private volatile boolean stopped;
  private @Nullable Throwable thrown;

  DriverThread() {
    thread.setDaemon(true);
    thread.start();
  }

  /** Returns whether the call came back. Once one has not, no other is made. */
  boolean run(Runnable call) {
    if (stopped) {
      return false;
    }
    caller = Thread.currentThread();
    pending = call;
    LockSupport.unpark(thread);
    watch.progress();
    while (pending != null) {
      LockSupport.parkNanos(NAP_NS);
      if (pending != null && watch.stalled()) {
        stop();
        return false;
      }
    }
    if (thrown != null) {
      throw new IllegalStateException("a call to the radio's driver failed", thrown);
    }
    return true;
  }

  /** Whether it makes no more calls. */
  boolean stopped() {
    return stopped;
  }

  void stop() {
    stopped = true;
    LockSupport.unpark(thread);
  }

  private void serve() {
    while (!stopped) {
      Runnable call = pending;
      if (call == null) {
        LockSupport.park();
        continue;
      }
      try {
        call.run();
      } catch (RuntimeException | Error error) {
        thrown = error;
      }
      pending = null;
      LockSupport.unpark(caller);
    }
  }
}
