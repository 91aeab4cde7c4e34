package blocklock.receiver.cli;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Turns Ctrl-C or SIGTERM into a request, so that a command can close its outputs and succeed. */
final class StopSignal implements AutoCloseable {
  /** A command that is stuck, as on a pipe that nobody reads, is given up after this long. */
  private static final int PATIENCE_SECONDS = 3;

  private final Thread hook = new Thread(this::stop, "stop-signal");
  private final CountDownLatch finished = new CountDownLatch(1);
  private volatile boolean requested;
  private volatile int status = ExitStatus.FAILED;

  StopSignal() {
    Runtime.getRuntime().addShutdownHook(hook);
  }

  boolean requested() {
    return requested;
  }

  /** Says that all is written and printed, and returns {@code exitStatus}. */
  int finish(int exitStatus) {
    status = exitStatus;
    finished.countDown();
    return exitStatus;
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException alreadyStopping) {
      // The hook is running, and will end the program.
    }
  }

  private void stop() {
    requested = true;
    try {
      if (!finished.await(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
        Failures.note("error: stopped before all output could be written");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    Runtime.getRuntime().halt(status);
  }
}
