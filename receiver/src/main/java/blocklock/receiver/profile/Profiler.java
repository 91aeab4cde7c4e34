package blocklock.receiver.profile;

import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import blocklock.receiver.pipeline.LatencyLog;
import blocklock.receiver.pipeline.LatencyLog.Interval;
import blocklock.receiver.pipeline.PacedSource;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.ReceiverBuilder;
import blocklock.receiver.pipeline.Threading;
import java.io.IOException;
import java.util.Comparator;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Warms a receiver up, then measures it on a live source or on a recording played as one. */
public final class Profiler {
  private static final double LIVE_SECONDS = 10;

  /** A live source's own code can be warmed only by reading it. */
  private static final double LIVE_WARM_UP_SECONDS = 1;

  /** A shorter recording is repeated until it has played for this long. */
  private static final double LEAST_SECONDS = 2;

  private static final double REHEARSAL_SECONDS = 0.5;
  private static final int MOST_REHEARSALS = 6;
  private static final long FLAT_OUT_NANOS = 500_000_000;
  private static final double TRIAL_SECONDS = 1;

  /**
   * What to measure.
   *
   * @param seconds of samples; a default that suits the source if empty
   * @param compare whether to look for the best threading first, and measure that
   */
  public record Plan(
      String waveform, Threading threading, OptionalDouble seconds, boolean compare) {}

  /** Looks on at the measured run, and at none of the rehearsals. */
  public interface Onlooker {
    void attach(ReceiverBuilder builder, StreamInfo stream);

    void start(Receiver receiver);
  }

  private final Supplier<ReceiverBuilder> builders;
  private final Onlooker onlooker;
  private final Plan plan;
  private final BooleanSupplier cancelled;
  private final Consumer<String> progress;

  /** {@code builders} gives a new builder of the same receiver each time. */
  public Profiler(
      Supplier<ReceiverBuilder> builders,
      Onlooker onlooker,
      Plan plan,
      BooleanSupplier cancelled,
      Consumer<String> progress) {
    this.builders = builders;
    this.onlooker = onlooker;
    this.plan = plan;
    this.cancelled = cancelled;
    this.progress = progress;
  }

  /** Shows the measured run's intervals to {@code intervals}. The caller closes the source. */
  public Profile profile(SampleSource source, Consumer<Interval> intervals) throws IOException {
    StreamInfo stream = source.info();
    if (stream.live() && plan.compare()) {
      throw new IllegalArgumentException(
          "--compare plays the same samples many times; save some with 'rx --record' first");
    }
    double rateHz = builders.get().tuning(stream).sourceRateHz();
    if (stream.live()) {
      warmUp(stream);
      return live(source, rateHz, intervals);
    }
    progress.accept("Loading the samples");
    Replay replay = new Replay(source, rateHz, cancelled);
    warmUp(stream);
    return replayed(stream, replay, rateHz, intervals);
  }

  private void warmUp(StreamInfo stream) {
    progress.accept("Warming up");
    builders.get().warmUp(stream, cancelled);
  }

  private Profile live(SampleSource source, double rateHz, Consumer<Interval> intervals) {
    double seconds = plan.seconds().orElse(LIVE_SECONDS);
    Run run = measured(source, plan.threading(), seconds);
    long warmSample = (long) (Math.min(LIVE_WARM_UP_SECONDS, seconds / 2) * rateHz);
    run.receiver.latency().steadyState().notBefore(warmSample);
    measure(run, intervals);
    return new Profile(plan.waveform(), source.info(), run, 1, Capacity.of(run, false), null);
  }

  private Profile replayed(
      StreamInfo stream, Replay replay, double rateHz, Consumer<Interval> intervals) {
    Run rehearsal = rehearse(replay, rateHz);
    Comparison comparison = plan.compare() ? compare(replay, rateHz, rehearsal) : null;
    Threading threading =
        comparison != null && comparison.decided() ? comparison.best() : plan.threading();
    Optional<Capacity> flatOut = Capacity.of(flatOut(replay, threading), true);

    double length = (double) replay.samples() / rateHz;
    boolean loops = replay.whole() && length > 0;
    double seconds =
        plan.seconds()
            .orElse(loops ? length * Math.ceil(LEAST_SECONDS / length) : Double.POSITIVE_INFINITY);
    SampleSource played = loops ? replay.loop() : replay.once();
    Run run = measured(new PacedSource(played, rateHz, true), threading, seconds);
    measure(run, intervals);
    long read = run.status().samples() + run.status().ringDroppedSamples();
    long plays = loops ? (read + replay.samples() - 1) / replay.samples() : 1;
    // Other programs can hold the flat-out run below what the paced one has already shown.
    Optional<Capacity> capacity =
        Stream.concat(flatOut.stream(), Capacity.of(run, false).stream())
            .max(Comparator.comparingDouble(Capacity::highestRateHz));
    return new Profile(plan.waveform(), stream, run, plays, capacity, comparison);
  }

  /**
   * The real samples take branches that the warm-up's did not, which sends compiled code back to
   * the compiler. Returns the first run that no longer allocates, or else the last.
   */
  private Run rehearse(Replay replay, double rateHz) {
    for (int round = 1; ; round++) {
      flatOut(replay, plan.threading());
      Run run = paced(replay.loop(), rateHz, plan.threading(), REHEARSAL_SECONDS).watch(cancelled);
      if (!(run.threads.bytesPerBlock() > 0) || round == MOST_REHEARSALS) {
        return run;
      }
    }
  }

  private Comparison compare(Replay replay, double rateHz, Run rehearsal) {
    // A slow waveform needs a few of its search windows before there is anything to compare.
    double seconds =
        plan.seconds().orElse(TRIAL_SECONDS + 2 * (double) rehearsal.acquisitionDelay / rateHz);
    return Comparison.search(
        plan.threading(),
        Runtime.getRuntime().availableProcessors(),
        threading -> {
          progress.accept("Trying " + Comparison.flags(threading));
          return Comparison.Trial.of(
              paced(replay.loop(), rateHz, threading, seconds).watch(cancelled));
        },
        cancelled);
  }

  private Run flatOut(Replay replay, Threading threading) {
    ReceiverBuilder endless = builders.get().durationSeconds(Double.POSITIVE_INFINITY);
    Run run = new Run(endless, threading, replay.loop());
    long start = System.nanoTime();
    return run.watch(() -> System.nanoTime() - start > FLAT_OUT_NANOS || cancelled.getAsBoolean());
  }

  private Run paced(SampleSource source, double rateHz, Threading threading, double seconds) {
    return new Run(
        builders.get().durationSeconds(seconds), threading, new PacedSource(source, rateHz, true));
  }

  private Run measured(SampleSource source, Threading threading, double seconds) {
    ReceiverBuilder builder = builders.get().durationSeconds(seconds);
    onlooker.attach(builder, source.info());
    Run run = new Run(builder, threading, source);
    onlooker.start(run.receiver);
    return run;
  }

  private void measure(Run run, Consumer<Interval> intervals) {
    progress.accept("Measuring");
    LatencyLog log = run.receiver.latencyLog();
    // What the rehearsals left behind would otherwise be collected on the measured run's time.
    System.gc();
    log.endInterval();
    log.onInterval(intervals);
    run.watch(
        () -> {
          log.latest();
          return cancelled.getAsBoolean();
        });
    log.endInterval();
  }
}
