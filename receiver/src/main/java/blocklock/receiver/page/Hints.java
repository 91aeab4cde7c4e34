package blocklock.receiver.page;

import blocklock.dsp.kernel.Iq;
import blocklock.receiver.pipeline.Status;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Says what stands in the way of a lock. A scan is costly, so it runs only for someone who looks.
 */
final class Hints {
  private static final long PERIOD_NANOS = 2_000_000_000L;

  /** Ctrl-C leaves three seconds for all that must be written. */
  private static final long HURRIED_NANOS = 1_000_000_000;

  /** Noise alone touches full scale now and then. */
  private static final double HARMFUL_CLIPPING = 1e-4;

  private static final Executor BESIDE = task -> Daemons.named("scan").newThread(task).start();

  private final SampleProbe probe;
  private final Status start;
  private final Diagnosis diagnosis;
  private CompletableFuture<String> verdict = CompletableFuture.completedFuture("");
  private String finding = "";
  private @Nullable Iq samples;
  private Status before;
  private long periodStart = System.nanoTime();
  private String fault = "";
  private int periodsUnlocked;

  Hints(SampleProbe probe, Diagnosis diagnosis, Status start) {
    this.probe = probe;
    this.diagnosis = diagnosis;
    this.start = start;
    before = start;
  }

  /** What the counts show to be wrong; empty if nothing. */
  String fault() {
    return fault;
  }

  /** What the last scan found; empty if there is a lock or has been no scan. */
  String finding() {
    return finding;
  }

  void update(Status status, boolean watched) {
    if (status.locked()) {
      periodsUnlocked = 0;
      verdict = verdict.isDone() ? CompletableFuture.completedFuture("") : verdict;
      finding = "";
    } else if (verdict.isDone()) {
      finding = verdict.join();
    }
    if (System.nanoTime() - periodStart < PERIOD_NANOS) {
      return;
    }
    periodStart = System.nanoTime();
    fault = fault(status, before);
    before = status;
    if (status.locked()) {
      return;
    }
    probe.take(this::keep);
    Iq run = samples;
    // The first run after a lock has lain in the probe since before it.
    boolean fresh = ++periodsUnlocked > 1 || status.locks() == 0;
    if (fresh && run != null && watched && fault.isEmpty() && verdict.isDone()) {
      scan(run);
    }
  }

  /** Once the receiver has stopped, judges the whole reception. */
  void finish(Status status, BooleanSupplier hurried) {
    fault = fault(status, start);
    probe.takeLast(this::keep);
    Iq run = samples;
    if (status.blocks() > 0) {
      finding = "";
    } else if (run != null && fault.isEmpty()) {
      scan(run);
      long deadline = System.nanoTime() + HURRIED_NANOS;
      while (!verdict.isDone() && !(hurried.getAsBoolean() && System.nanoTime() - deadline > 0)) {
        LockSupport.parkNanos(HURRIED_NANOS / 100);
      }
      finding = verdict.getNow(finding);
    }
  }

  private void scan(Iq run) {
    verdict =
        CompletableFuture.supplyAsync(() -> diagnosis.of(run), BESIDE)
            .exceptionally(error -> "The samples could not be scanned: " + error.getMessage());
  }

  private void keep(Iq run, long unusedStart) {
    samples = SampleProbe.copy(run, run.length());
  }

  /** What the counts show to have been wrong in between. */
  private static String fault(Status status, Status before) {
    long count = status.samples() - before.samples();
    if (status.ringDroppedSamples() > before.ringDroppedSamples()) {
      return "The receiver falls behind, and drops samples. Lower --rate, or see 'blocklock profile'.";
    } else if (count == 0 && status.ringOccupancy() < 0.5) {
      return "The source gives no samples.";
    }
    long clipped = status.clippedSamples() - before.clippedSamples();
    return (double) clipped > HARMFUL_CLIPPING * (double) count
        ? "The samples clip at full scale. Lower the gain."
        : "";
  }
}
