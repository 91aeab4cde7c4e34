package blocklock.dsp.demodulate;

import blocklock.dsp.frontend.History;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs one attempt at a lock at a time: at once, or on a snapshot beside a live stream. */
final class Attempts {
  private final History history;
  private final History snapshot;
  private final @Nullable Executor beside;
  private @Nullable CompletableFuture<Optional<Lock>> attempt;
  private boolean brief;
  private long patienceNanos;

  /** An attempt reads up to {@code longest} samples, in runs of up to {@code span}. */
  Attempts(History history, @Nullable Executor beside, int longest, int span) {
    this.history = history;
    this.beside = beside;
    snapshot = beside == null ? history : new History(longest, span);
  }

  /** Begins work on a stretch of history. Work that is {@code brief} is worth waiting for. */
  void begin(long from, long to, boolean isBrief, Function<History, Optional<Lock>> work) {
    brief = isBrief;
    if (beside == null) {
      attempt = CompletableFuture.completedFuture(work.apply(history));
    } else {
      snapshot.copy(history, from, to);
      attempt = CompletableFuture.supplyAsync(() -> work.apply(snapshot), beside);
    }
  }

  /** Whether one has begun whose result has not been taken. */
  boolean pending() {
    return attempt != null;
  }

  /**
   * Sets how long brief attempts may be waited for from now on, in all. With no wait, a chunk of a
   * live stream could give only one burst, however many it held.
   */
  void allowWait(long nanos) {
    patienceNanos = nanos;
  }

  boolean done() {
    CompletableFuture<Optional<Lock>> running = attempt;
    if (running != null && brief && patienceNanos > 0 && !running.isDone()) {
      long began = System.nanoTime();
      // A failure is thrown by result(), and a slow attempt is asked again with the next chunk.
      running
          .handle((lock, failure) -> true)
          .completeOnTimeout(false, patienceNanos, TimeUnit.NANOSECONDS)
          .join();
      patienceNanos -= System.nanoTime() - began;
    }
    return running == null || running.isDone();
  }

  /** Waits for the result, and takes it. */
  Optional<Lock> result() {
    CompletableFuture<Optional<Lock>> ended = attempt;
    attempt = null;
    return ended == null ? Optional.empty() : ended.join();
  }
}
