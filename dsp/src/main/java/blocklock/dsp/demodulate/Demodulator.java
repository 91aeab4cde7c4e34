package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Acquired;
import blocklock.dsp.acquire.Acquisition;
import blocklock.dsp.acquire.Excerpt;
import blocklock.dsp.acquire.SearchPlan;
import blocklock.dsp.acquire.Trial;
import blocklock.dsp.channel.ChannelStatistics;
import blocklock.dsp.channel.PilotInterpolation;
import blocklock.dsp.demodulate.Stopwatch.Step;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.WaveformRules;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Turns the front end's samples into blocks. It slides over a history of the stream: searches it,
 * acquires what it finds, goes back to where that signal began, and tracks it until the lock is
 * lost. What comes out depends on the samples alone, and not on how they were cut into chunks.
 *
 * <p>One thread calls it. It allocates nothing while locked.
 */
public final class Demodulator implements BlockReceiver {
  /** What it is doing. */
  public enum State {
    SEARCHING,
    ACQUIRING,
    LOCKED
  }

  /**
   * How it runs.
   *
   * @param beside runs acquisitions on a snapshot while a live stream goes on; null makes the
   *     stream wait for them
   * @param variances whether blocks carry their symbols' noise variances
   */
  public record Options(@Nullable Executor beside, boolean variances, Stopwatch.Listener timings) {
    public static final Options PLAIN = new Options(null, false, (step, nanos) -> {});
  }

  private static final int PIECE = 4096;
  private static final int MOST_GAPS = 1024;

  /** How far a live stream may run ahead of an acquisition before blocks are lost. */
  private static final double LIVE_SECONDS = 0.5;

  private static final int MOST_LIVE_SAMPLES = 1 << 22;

  private final Options options;
  private final BlockSink sink;
  private final Tuning tuning;
  private final ReceiverSettings methods;
  private final SearchPlan plan;
  private final Acquisition acquisition;
  private final Tracker tracker;
  private final Trial trial;
  private final HeldBlocks held;
  private final History history;
  private final History snapshot;
  private final Withheld withheld = new Withheld();
  private final Insight insight = Insight.following(() -> this);
  private final long patience;
  private final int span;

  /** How far before the end of the window that gave the lock a signal's start is looked for. */
  private final long reachBack;

  private final long[] gaps = new long[MOST_GAPS];
  private int firstGap;
  private int gapCount;
  private long streamEnd = Long.MAX_VALUE;
  private State state = State.SEARCHING;
  private CompletableFuture<Optional<Acquired>> attempt =
      CompletableFuture.completedFuture(Optional.empty());
  private volatile Acquired acquired;

  /** Where the stretch with no gap in it, that is being worked on, began. */
  private long segmentStart;

  /** Nothing before this has been given up on, or delivered. */
  private long searchStart;

  /** Where the last block ends that the lock test trusted. */
  private double trustedEnd;

  /** Where the first block of the present lock begins. */
  private double lockStart;

  /** Where the search for the next lock began, whatever gaps have come since. */
  private long unlockedSince;

  private boolean gaveUp;
  private boolean triedTail;
  private boolean announced;
  private long failures;
  private long skipped;

  public Demodulator(Tuning tuning, ReceiverSettings settings, Options options, BlockSink sink) {
    this(checked(tuning, settings), false, tuning, settings, options, Long.MAX_VALUE, sink);
  }

  private Demodulator(
      Signal signal,
      boolean ofStandard,
      Tuning tuning,
      ReceiverSettings settings,
      Options options,
      long patience,
      BlockSink sink) {
    this.tuning = tuning;
    this.options = options;
    this.patience = patience;
    this.sink = sink;
    methods = Methods.resolve(tuning.waveform(), settings);
    BlockLayout layout = new BlockLayout(signal.plan());
    Interpolator filter = tuning.filter();
    // The cells of a standard may hold anything, so only its pilots can be relied on.
    boolean interpolates =
        methods.channel() == ChannelMethod.PILOTS
            && (ofStandard || PilotInterpolation.suits(layout));
    plan = new SearchPlan(tuning, layout, filter, methods, interpolates);
    acquisition =
        Acquisition.of(
            new Acquisition.Setup(
                tuning, layout, filter, settings, methods, plan, interpolates, signal.rangeHz()));
    acquisition.expectCarrier(tuning.centre() + signal.offsetHz() / tuning.historyRateHz());
    if (interpolates && signal.frameStartSeconds().isPresent()) {
      double start = signal.frameStartSeconds().getAsDouble() * tuning.historyRateHz();
      acquisition.expectFrame(start, tuning.step() / (1 + 1e-6 * signal.clockPpm()));
    }
    tracker = Methods.tracker(tuning, layout, filter, methods, interpolates);
    trial = tracker.trial(acquisition.excerpt());
    acquired = new Acquired(methods.sync(), methods.channel());
    held = new HeldBlocks(tracker.heldBlocks(), layout.plan(), sink);
    span = Math.max(tracker.synchronizer.span(), acquisition.excerpt().span());
    long heldSamples = (long) (tracker.heldBlocks() * tracker.schedule.period() * tuning.step());
    reachBack = Math.max(plan.longestLength() * 2, plan.longestLength() + heldSamples);
    boolean live = options.beside() != null;
    long lead =
        live ? Math.min(MOST_LIVE_SAMPLES, (long) (LIVE_SECONDS * tuning.historyRateHz())) : 0;
    history = new History(Math.toIntExact(reachBack + lead + PIECE + 4L * span), span);
    snapshot =
        live ? new History(Math.toIntExact(plan.longestLength() + 4L * span), span) : history;
  }

  /**
   * A demodulator for one signal of a standard. It is for the standards' own use.
   *
   * @param frontEnd the tuning of the front end, whatever its waveform
   * @param patience the samples that it searches without a lock before it {@link #gaveUp}
   */
  public static Demodulator of(
      Signal signal, Tuning frontEnd, Options options, long patience, BlockSink sink) {
    Tuning tuning = frontEnd.withWaveform(signal.plan().waveform());
    return new Demodulator(signal, true, tuning, ReceiverSettings.AUTO, options, patience, sink);
  }

  private static Signal checked(Tuning tuning, ReceiverSettings settings) {
    WaveformRules.check(tuning.waveform(), settings);
    return Signal.of(FramePlan.of(tuning.waveform()));
  }

  /** Whether it has searched for longer than its patience, and so takes no more samples. */
  public boolean gaveUp() {
    return gaveUp;
  }

  @Override
  public ChainReport report() {
    ChannelStatistics channel = tracker.statistics();
    double rate = tuning.waveform().rate();
    return new ChainReport(
        Math.round(withheld.samples() / (tracker.schedule.period() * tuning.step())),
        channel.delaySpread() / rate,
        channel.dopplerSpread() * rate,
        10 * Math.log10(channel.snr()),
        tracker.lookAhead() / rate);
  }

  @Override
  public int symbolsPerBlock() {
    return tracker.layout.symbolsPerBlock();
  }

  @Override
  public State state() {
    return state;
  }

  /** How often the waveform's guard was surely there and could not be locked on. */
  @Override
  public long failedAcquisitions() {
    return failures;
  }

  /** Source samples of a live stream that left the history while an acquisition was at work. */
  @Override
  public long skippedSamples() {
    return skipped * tuning.decimation();
  }

  /** The methods at work, with what {@code auto} came to. Allocates. */
  @Override
  public ReceiverSettings methods() {
    EqualizerMethod equalizer =
        tracker.band() == null ? methods.equalizer() : tracker.equalizerMethod();
    return new ReceiverSettings(
        acquired.sync(),
        acquired.channel(),
        equalizer,
        methods.repetitionIndex(),
        methods.syncBlocks());
  }

  /** A view of its inner state, for plots. */
  @Override
  public Insight insight() {
    return insight;
  }

  @Override
  public void accept(Iq samples, int count) {
    int from = 0;
    do {
      history.append(samples, from, Math.min(PIECE, count - from));
      run();
      from += PIECE;
    } while (from < count);
  }

  /**
   * Says that samples are missing before this index of its input, which it may not have reached.
   */
  @Override
  public void gap(long index) {
    // With no room the gap goes unannounced, and is found like any other loss of lock.
    if (gapCount < MOST_GAPS) {
      gaps[(firstGap + gapCount++) % MOST_GAPS] = index;
    }
    run();
  }

  /** Ends the stream, and hands out what it still holds. */
  @Override
  public void finish() {
    streamEnd = history.end();
    history.append(new Iq(span), 0, span);
    run();
  }

  Acquisition acquisition() {
    return acquisition;
  }

  Tracker tracker() {
    return tracker;
  }

  SearchPlan searchPlan() {
    return plan;
  }

  private void run() {
    boolean moved = true;
    while (moved) {
      moved =
          switch (state) {
            case SEARCHING -> search();
            case ACQUIRING -> awaitAttempt();
            case LOCKED -> track();
          };
    }
  }

  /** Where the present segment ends, if that is known and has been reached. */
  private long segmentEnd() {
    boolean reached = gapCount > 0 && gaps[firstGap] <= history.end();
    return reached ? gaps[firstGap] : streamEnd;
  }

  private boolean search() {
    long end = segmentEnd();
    gaveUp |= Math.min(plan.to(), Math.min(end, history.end())) - unlockedSince > patience;
    if (gaveUp) {
      return false;
    }
    if (plan.from() < history.oldest() + span) {
      // A live stream has run so far ahead that the next window is gone.
      long next = Math.min(end, history.end() - plan.shortestLength());
      skipped += Math.max(0, next - plan.from());
      searchFrom(next);
      return searchStart < end || nextSegment();
    }
    if (plan.to() <= Math.min(end, history.end())) {
      if (!attempts(plan.from(), plan.to())) {
        withheld.absent();
        plan.next(false);
      }
      return true;
    } else if (end == Long.MAX_VALUE) {
      return false;
    } else if (!triedTail) {
      // What is left before a gap or the end is too short for the next window, and gets its own.
      triedTail = true;
      long from = Math.max(searchStart, end - plan.longestLength());
      if (from >= history.oldest() + span) {
        attempts(from, end);
      }
      return true;
    }
    return nextSegment();
  }

  private boolean attempts(long from, long to) {
    if (!acquisition.detects(history, from, to)) {
      return false;
    }
    Executor beside = options.beside();
    if (beside == null) {
      attempt = CompletableFuture.completedFuture(acquisition.acquire(history, trial));
    } else {
      snapshot.copy(history, from - span, to);
      attempt = CompletableFuture.supplyAsync(() -> acquisition.acquire(snapshot, trial), beside);
    }
    state = State.ACQUIRING;
    return true;
  }

  private boolean awaitAttempt() {
    if (!attempt.isDone() && streamEnd == Long.MAX_VALUE) {
      return false;
    }
    if (attempt.join().isPresent()) {
      acquired = attempt.join().orElseThrow();
      rewind();
      state = State.LOCKED;
    } else {
      if (acquisition.sure()) {
        failures++;
        Excerpt excerpt = acquisition.excerpt();
        withheld.seen(Math.max((double) excerpt.from(), held.lastEnd()), (double) excerpt.to());
      }
      plan.next(true);
      state = State.SEARCHING;
    }
    return true;
  }

  /** Tracks backwards to the first block that is good and has not been delivered. */
  private void rewind() {
    long oldest = Math.max(acquisition.excerpt().to() - reachBack, history.oldest() + span);
    skipped += Math.max(0, oldest - acquisition.excerpt().from());
    double halfBlock = tracker.schedule.period() * tuning.step() / 2;
    double floor = Math.max(segmentStart - 1.5 * tuning.step(), held.lastEnd() - halfBlock);
    long first = tracker.synchronizer.block();
    tracker.head(-1);
    while (tracker.start() >= floor && tracker.earliest() >= oldest) {
      Verdict verdict = tracker.receive(history);
      if (verdict == Verdict.LOST) {
        break;
      }
      first = verdict == Verdict.TRUSTED ? tracker.synchronizer.block() : first;
      tracker.advance();
    }
    tracker.head(1);
    while (tracker.synchronizer.block() < first
        || tracker.start() < floor
        || tracker.earliest() < oldest) {
      tracker.advance();
    }
    lockStart = tracker.start();
  }

  private boolean track() {
    long end = segmentEnd();
    // At the stream's end a block is whole once its data is; zeros stand in for what follows.
    boolean ending = end == streamEnd && end != Long.MAX_VALUE;
    while (ending
        ? tracker.end() <= end + 1.5 * tuning.step()
        : tracker.synchronizer.needed() <= Math.min(end, history.end())) {
      tracker.stopwatch.start();
      Verdict verdict = tracker.receive(history);
      if (verdict == Verdict.LOST) {
        tracker.stopwatch.stop(options.timings());
        unlock();
        // The new search must not begin with the window that gave this lock.
        long afterWindow = acquisition.excerpt().from() + plan.shortestLength() / 2;
        searchFrom(Math.max(afterWindow, (long) held.lastEnd()));
        return true;
      }
      hold();
      if (verdict == Verdict.TRUSTED) {
        trustedEnd = tracker.end();
        announce();
        held.release();
      }
      tracker.stopwatch.skip();
      tracker.advance();
      tracker.stopwatch.lap(Step.CHANNEL);
      tracker.stopwatch.stop(options.timings());
    }
    if (end == Long.MAX_VALUE) {
      return false;
    }
    unlock();
    searchFrom(end);
    return true;
  }

  private void hold() {
    if (tracker.deliver(held.next(), options.variances())) {
      held.hold(tracker.deliveredEnd());
    }
  }

  private void announce() {
    if (!announced) {
      announced = true;
      withheld.resumed(lockStart);
      sink.lockChanged(true, Math.round(Math.max(0, lockStart) * tuning.decimation()));
    }
  }

  private void unlock() {
    while (announced && tracker.drain()) {
      hold();
    }
    held.releaseUpTo(announced ? trustedEnd : Double.NEGATIVE_INFINITY);
    if (announced) {
      unlockedSince = (long) trustedEnd;
    }
    if (announced && acquisition.knowsTiming()) {
      Cursor cursor = tracker.synchronizer.cursor();
      long inFrame =
          tracker.schedule.start(tracker.layout.plan().inFrame(tracker.synchronizer.block()));
      acquisition.expectFrame(tracker.start() - (double) inFrame * cursor.step, cursor.step);
      acquisition.expectCarrier(cursor.frequency);
    }
    if (announced) {
      announced = false;
      sink.lockChanged(false, Math.round(Math.max(0, held.lastEnd()) * tuning.decimation()));
    }
  }

  private void searchFrom(long index) {
    searchStart = index;
    triedTail = false;
    plan.restart(index);
    state = State.SEARCHING;
  }

  private boolean nextSegment() {
    if (gapCount == 0 || gaps[firstGap] > history.end()) {
      return false;
    }
    segmentStart = gaps[firstGap];
    firstGap = (firstGap + 1) % MOST_GAPS;
    gapCount--;
    searchFrom(segmentStart);
    return true;
  }
}
