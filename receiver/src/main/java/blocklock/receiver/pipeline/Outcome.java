package blocklock.receiver.pipeline;

import blocklock.hw.SampleSource;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * How a reception ends. Whatever the reason, the source stops and a last slot goes through every
 * stage, since a stage that merely died would leave the others waiting for ever.
 */
final class Outcome {
  private final SampleSource source;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private final CountDownLatch drained = new CountDownLatch(1);
  private volatile boolean stopping;

  Outcome(SampleSource source) {
    this.source = source;
  }

  boolean stopping() {
    return stopping;
  }

  /** Closes the source, which wakes a reader that is waiting on it. */
  void stop() {
    stopping = true;
    try {
      source.close();
    } catch (IOException error) {
      failure.compareAndSet(null, error);
    }
  }

  /** Keeps the first failure, which is the cause of any others. */
  void fail(Throwable error) {
    failure.compareAndSet(null, error);
    stop();
  }

  void drained() {
    drained.countDown();
  }

  /** Waits for the last slot to have passed, then throws what went wrong, if anything did. */
  void await() throws IOException {
    boolean interrupted = false;
    while (drained.getCount() > 0) {
      try {
        drained.await();
      } catch (InterruptedException e) {
        interrupted = true;
        stop();
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    Throwable error = failure.get();
    if (error instanceof IOException io) {
      throw io;
    } else if (error != null) {
      throw new IllegalStateException("a stage failed: " + error, error);
    }
  }
}
