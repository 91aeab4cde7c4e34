package blocklock.receiver.profile;

import blocklock.receiver.pipeline.Series;
import blocklock.receiver.pipeline.Threading;
import blocklock.receiver.pipeline.Threading.Wait;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * Ways of threading, each tried on the same samples.
 *
 * @param trials the best first
 * @param skipped those that would keep more threads busy than there are cores
 */
record Comparison(List<Trial> trials, List<Threading> skipped) {
  private static final int[] SLOT_SAMPLES = {256, 1024, 4096, 16384};

  /** A percentile is NaN, and so sorts last, if there was no steady state. */
  private static final Comparator<Trial> BEST_FIRST =
      Comparator.comparingLong(Trial::droppedSamples).thenComparingDouble(Trial::p99Micros);

  /** End-to-end latency in steady state, and the cores that all threads took together. */
  record Trial(
      Threading threading, double p50Micros, double p99Micros, long droppedSamples, double cores) {
    static Trial of(Run run) {
      var steady = run.steady().durations();
      return new Trial(
          run.threading,
          steady.micros(Series.END_TO_END, 50),
          steady.micros(Series.END_TO_END, 99),
          run.status().ringDroppedSamples(),
          run.threads.cpuShares().values().stream().mapToDouble(share -> share).sum());
    }
  }

  /** Tries each layout with each way of waiting, then the best of those with each slot size. */
  static Comparison search(
      Threading given, int cores, Function<Threading, Trial> trial, BooleanSupplier cancelled) {
    List<Trial> trials = new ArrayList<>();
    List<Threading> skipped = new ArrayList<>();
    for (int threads = 1; threads <= 3; threads++) {
      for (Wait waiting : Wait.values()) {
        Threading threading = new Threading(threads, waiting, given.slotSamples());
        boolean neverRests = waiting == Wait.YIELDING || waiting == Wait.SPINNING;
        // The source needs a core as well.
        if (neverRests && threads + 1 > cores) {
          skipped.add(threading);
        } else if (trials.isEmpty() || !cancelled.getAsBoolean()) {
          trials.add(trial.apply(threading));
        }
      }
    }
    Threading best = trials.stream().min(BEST_FIRST).orElseThrow().threading();
    for (int slotSamples : SLOT_SAMPLES) {
      if (slotSamples != best.slotSamples() && !cancelled.getAsBoolean()) {
        trials.add(trial.apply(new Threading(best.threads(), best.waiting(), slotSamples)));
      }
    }
    return new Comparison(trials.stream().sorted(BEST_FIRST).toList(), skipped);
  }

  Threading best() {
    return trials.get(0).threading();
  }

  /** Whether the best trial reached steady state; if not, the order means little. */
  boolean decided() {
    return !Double.isNaN(trials.get(0).p99Micros());
  }

  static String flags(Threading threading) {
    return "--threads "
        + threading.threads()
        + " --wait "
        + threading.waiting().name().toLowerCase(Locale.ROOT)
        + " --slot-size "
        + threading.slotSamples();
  }
}
