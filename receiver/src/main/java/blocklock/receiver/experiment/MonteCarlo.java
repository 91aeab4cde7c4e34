package blocklock.receiver.experiment;

import blocklock.receiver.experiment.Experiment.Trial;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;

/**
 * Runs an experiment. A trial's draws depend only on the seed, its setup, its SNR and its number,
 * and batches are added up in order, so the results do not depend on the threads.
 */
public record MonteCarlo(Experiment experiment, List<Double> snrsDb, int trials, long seed) {
  private static final int BATCH = 10;

  /** Enough that a slow batch leaves no thread idle, and few enough to bound the memory. */
  private static final int QUEUED_PER_THREAD = 8;

  private record Point(Curve curve, double snrDb) {}

  /** Tells {@code progress}, on the calling thread, the share that is done. */
  public List<Row> run(int threads, DoubleConsumer progress) {
    List<Supplier<Trial>> setups = experiment.setups();
    int points = setups.size() * snrsDb.size();
    long batches = (long) points * ((trials + BATCH - 1) / BATCH);
    Map<Point, Tally> totals = new LinkedHashMap<>();
    Deque<CompletableFuture<Map<Point, Tally>>> running = new ArrayDeque<>();
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      long started = 0;
      for (long done = 0; done < batches; done++) {
        for (; started < batches && running.size() < QUEUED_PER_THREAD * threads; started++) {
          // Taking the points in turn keeps the progress even.
          int setup = (int) (started % points) / snrsDb.size();
          double snrDb = snrsDb.get((int) (started % snrsDb.size()));
          int first = (int) (started / points) * BATCH;
          running.add(
              CompletableFuture.supplyAsync(
                  () -> runBatch(setups.get(setup).get(), setup, snrDb, first), pool));
        }
        running.remove().join().forEach((point, tally) -> totals.merge(point, tally, Tally::plus));
        progress.accept((done + 1.0) / batches);
      }
    } catch (CompletionException failure) {
      throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
    } finally {
      pool.shutdownNow();
    }
    return rows(totals);
  }

  private Map<Point, Tally> runBatch(Trial trial, int setup, double snrDb, int first) {
    Map<Point, Tally> tallies = new LinkedHashMap<>();
    long pointSeed = mix(mix(mix(0, seed), setup), Double.doubleToLongBits(snrDb));
    for (int number = first; number < Math.min(trials, first + BATCH); number++) {
      trial.run(
          snrDb,
          new Random(mix(pointSeed, number)),
          (curve, value) -> tallies.merge(new Point(curve, snrDb), Tally.of(value), Tally::plus));
    }
    return tallies;
  }

  /** By scenario and then by method, each in the order of first appearance, then by SNR. */
  private List<Row> rows(Map<Point, Tally> totals) {
    List<Row> rows = new ArrayList<>();
    totals.forEach((point, tally) -> rows.add(tally.row(point.curve(), point.snrDb())));
    rows.addAll(experiment.exactRows(snrsDb));
    List<Curve> curves = rows.stream().map(Row::curve).distinct().toList();
    List<String> scenarios = curves.stream().map(Curve::scenario).toList();
    rows.sort(
        Comparator.comparingInt((Row row) -> scenarios.indexOf(row.curve().scenario()))
            .thenComparingInt(row -> curves.indexOf(row.curve()))
            .thenComparingDouble(Row::snrDb));
    return rows;
  }

  private static long mix(long state, long value) {
    return new SplittableRandom(state ^ value).nextLong();
  }
}
