package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Acquired;
import blocklock.dsp.acquire.Acquisition;
import blocklock.dsp.acquire.BurstFinder;
import blocklock.dsp.acquire.PowerMeter;
import blocklock.dsp.acquire.SearchPlan;
import blocklock.dsp.channel.ChannelStatistics;
import blocklock.dsp.channel.PilotInterpolation;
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
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.WaveformRules;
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
  private static final int MANY_PILOTS = 32;

  /** How far a live stream may run ahead of an acquisition before blocks are lost. */
  private static final double LIVE_SECONDS = 0.5;

  private static final int MOST_LIVE_SAMPLES = 1 << 22;

  /** A signal that has lasted this many of the shortest windows has had its chance as a stream. */
  private static final double BURST_WINDOWS = 1.5;

  /** The share of a live chunk's duration for which it waits for work on bursts. */
  private static final double WAITING_SHARE = 0.5;

  private final Tuning tuning;
  private final ReceiverSettings methods;
  private final SearchPlan plan;
  private final Acquisition acquisition;
  private final History history;
  private final Segments segments;
  private final Attempts attempts;
  private final Search search;
  private final Delivery delivery;
  private final Insight insight = Insight.following(() -> this);
  private final long patience;
  private final int span;
  private volatile State state = State.SEARCHING;

  /** As the last lock left them, since every trial starts the tracker afresh. */
  private volatile ChannelStatistics lastStatistics = ChannelStatistics.UNKNOWN;

  /** The present lock, or the last; before the first, one on nothing. */
  private volatile Lock lock;

  /** Where the search for the next lock began, whatever gaps have come since. */
  private long unlockedSince;

  /** The lost samples that will end the present lock. */
  private long excused;

  private boolean gaveUp;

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
    this.patience = patience;
    methods = Methods.resolve(tuning.waveform(), settings);
    BlockLayout layout = new BlockLayout(signal.plan());
    Interpolator filter = signal.crowded() ? tuning.channelFilter() : tuning.filter();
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
    Tracker tracker = Methods.tracker(tuning, layout, filter, methods, interpolates);
    lock = Lock.ofStream(tracker, new Acquired(methods.sync(), methods.channel()), 0);

    // Frames and standards have silences of their own.
    boolean steady =
        !ofStandard && tuning.waveform().frame() == null && methods.channel() != ChannelMethod.NONE;
    // Blocks with many pilots need no fit, which has no clock and no Wiener filter.
    Waveform waveform = layout.waveform();
    boolean piloted =
        waveform.ofdm() && waveform.pilots().size() >= MANY_PILOTS * waveform.pilotPeriod();
    BurstSearch bursts =
        steady && !piloted ? BurstSearch.of(tracker, filter, settings, methods) : null;
    Tracker burstTracker = bursts == null ? tracker : bursts.tracker();
    long burstReach = bursts == null ? 0 : bursts.reach() + bursts.margin();
    long horizon = Math.max(burstReach, (long) (BURST_WINDOWS * plan.shortestLength()));
    BurstFinder finder = steady ? new BurstFinder(tuning, filter, horizon) : null;

    span =
        Math.max(
            Math.max(tracker.synchronizer.span(), burstTracker.synchronizer.span()),
            acquisition.excerpt().span());
    int heldBlocks = Math.max(tracker.heldBlocks(), burstTracker.heldBlocks());
    long heldSamples = (long) (heldBlocks * tracker.schedule.period() * tuning.step());
    long reachBack = Math.max(plan.longestLength() * 2, plan.longestLength() + heldSamples);
    long kept = Math.max(reachBack, steady ? horizon + burstReach : 0);
    // A standard's own backlog holds the samples that come during an acquisition.
    long lead =
        options.beside() == null || ofStandard
            ? 0
            : Math.min(MOST_LIVE_SAMPLES, (long) (LIVE_SECONDS * tuning.historyRateHz()));
    history = new History(Math.toIntExact(kept + lead + PIECE + 4L * span), span);
    segments = new Segments(history);
    int longest = Math.toIntExact(Math.max(plan.longestLength(), burstReach) + 4L * span);
    attempts = new Attempts(history, options.beside(), longest, span);
    var parts = new Search.Parts(plan, acquisition, tracker, finder, bursts, span, reachBack);
    search = new Search(history, segments, attempts, parts, sink);
    PowerMeter meter = steady ? new PowerMeter(tuning, filter) : null;
    delivery =
        new Delivery(history, segments, tracker, heldBlocks, meter, options, sink, search::locked);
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

  /** Does not count this many samples, which stand in for lost ones, against its patience. */
  public void extendPatience(long samples) {
    if (state == State.LOCKED) {
      excused += samples;
    } else {
      unlockedSince += samples;
    }
  }

  /** Whether it has searched for longer than its patience, and so takes no more samples. */
  public boolean gaveUp() {
    return gaveUp;
  }

  @Override
  public ChainReport report() {
    Tracker tracker = tracker();
    ChannelStatistics channel = state == State.LOCKED ? tracker.statistics() : lastStatistics;
    double rate = tuning.waveform().rate();
    return new ChainReport(
        Math.round(search.withheldSamples() / (tracker.schedule.period() * tuning.step())),
        channel.delaySpread() / rate,
        channel.dopplerSpread() * rate,
        10 * Math.log10(channel.snr()),
        tracker.lookAhead() / rate);
  }

  @Override
  public int symbolsPerBlock() {
    return tracker().layout.symbolsPerBlock();
  }

  @Override
  public State state() {
    return state;
  }

  /** How often the waveform's guard was surely there and could not be locked on. */
  @Override
  public long failedAcquisitions() {
    return search.failures();
  }

  /** Source samples of a live stream that left the history while an acquisition was at work. */
  @Override
  public long skippedSamples() {
    return search.skipped() * tuning.decimation();
  }

  /** The methods at work, with what {@code auto} came to. Allocates. */
  @Override
  public ReceiverSettings methods() {
    Tracker tracker = tracker();
    Acquired acquired = lock.methods();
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
    attempts.allowWait((long) (WAITING_SHARE * 1e9 * count / tuning.historyRateHz()));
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
    segments.gap(index);
    run();
  }

  /** Ends the stream, and hands out what it still holds. */
  @Override
  public void finish() {
    segments.finish();
    history.append(new Iq(span), 0, span);
    run();
  }

  Acquisition acquisition() {
    return acquisition;
  }

  Tracker tracker() {
    return lock.tracker();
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

  private boolean search() {
    gaveUp |= search.position() - unlockedSince > patience;
    if (gaveUp || !search.step()) {
      return false;
    }
    state = attempts.pending() ? State.ACQUIRING : State.SEARCHING;
    return true;
  }

  private boolean awaitAttempt() {
    if (!attempts.done() && !segments.finished()) {
      return false;
    }
    Lock found = search.conclude().orElse(null);
    if (found != null
        && !search.turnsToEarlierBurst(delivery.rewind(found, search.oldestFor(found)))) {
      lock = found;
      state = State.LOCKED;
    } else {
      state = attempts.pending() ? State.ACQUIRING : State.SEARCHING;
    }
    return true;
  }

  private boolean track() {
    Delivery.Outcome outcome = delivery.track();
    if (outcome == Delivery.Outcome.NEEDS_SAMPLES) {
      return false;
    }
    boolean delivered = delivery.unlock();
    if (delivered) {
      unlockedSince = (long) delivery.trustedEnd() + excused;
      excused = 0;
      lastStatistics = tracker().statistics();
      expectSameSignal();
    }
    if (outcome == Delivery.Outcome.SEGMENT_ENDED) {
      search.restart(segments.end());
    } else if (delivered) {
      search.resume(lock, delivery.lastEnd(), delivery.signalPower(), delivery.noisePower());
    } else {
      search.resume(lock, delivery.lastEnd());
    }
    state = State.SEARCHING;
    return true;
  }

  /** A standard's signal that comes back will have the timing and the carrier that it had. */
  private void expectSameSignal() {
    if (acquisition.knowsTiming()) {
      Tracker tracker = tracker();
      Cursor cursor = tracker.synchronizer.cursor();
      long inFrame =
          tracker.schedule.start(tracker.layout.plan().inFrame(tracker.synchronizer.block()));
      acquisition.expectFrame(tracker.start() - (double) inFrame * cursor.step, cursor.step);
      acquisition.expectCarrier(cursor.frequency);
    }
  }
}
