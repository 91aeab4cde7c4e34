package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Acquired;
import blocklock.dsp.acquire.Acquisition;
import blocklock.dsp.acquire.BurstFinder;
import blocklock.dsp.acquire.BurstFinder.Burst;
import blocklock.dsp.acquire.BurstFinder.End;
import blocklock.dsp.acquire.Excerpt;
import blocklock.dsp.acquire.FirstEstimate;
import blocklock.dsp.acquire.SearchPlan;
import blocklock.dsp.acquire.Trial;
import blocklock.dsp.frontend.History;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The searching and acquiring states. Two searches share the stream: windows that slide along it,
 * for a signal that lasts, and the edges of bursts. Whichever has its samples first goes first, so
 * the order depends on the stream alone. Times are in samples of history.
 */
final class Search {
  /**
   * What a search works with.
   *
   * @param finder null where a signal's power says nothing of where it begins
   * @param bursts null where bursts can be acquired only as streams are
   * @param span the most samples that any one read takes
   * @param reachBack how far before the end of a window a signal's start is looked for
   */
  record Parts(
      SearchPlan plan,
      Acquisition acquisition,
      Tracker tracker,
      @Nullable BurstFinder finder,
      @Nullable BurstSearch bursts,
      int span,
      long reachBack) {}

  /** What an attempt is made on. */
  private enum Target {
    WINDOW,
    BURST_BLOCKS,
    BURST_WINDOW
  }

  /** In squared half spacings of the constellation. Chance gives 0.67 to 0.8. */
  private static final double POOR_ERROR = 0.5;

  private final History history;
  private final Segments segments;
  private final Attempts attempts;
  private final SearchPlan plan;
  private final Acquisition acquisition;
  private final Tracker tracker;
  private final Trial trial;
  private final @Nullable BurstFinder finder;
  private final @Nullable BurstSearch bursts;
  private final MissedBursts missed;
  private final Withheld withheld = new Withheld();
  private final int span;
  private final long reachBack;
  private Target target = Target.WINDOW;
  private @Nullable Burst burst;

  /** Nothing before this has been given up on, or delivered. */
  private long start;

  /** The decision error in a window's last trial, which is the one that gives its lock. */
  private double trialError;

  /** Where the last block ended before the signal was lost. */
  private double delivered = Double.NEGATIVE_INFINITY;

  /** How far its power has been seen to go on since. */
  private double signalEnd = Double.NEGATIVE_INFINITY;

  private boolean triedTail;
  private long falseAlarms;
  private long failures;
  private long skipped;

  Search(History history, Segments segments, Attempts attempts, Parts parts, BlockSink sink) {
    this.history = history;
    this.segments = segments;
    this.attempts = attempts;
    plan = parts.plan();
    acquisition = parts.acquisition();
    tracker = parts.tracker();
    finder = parts.finder();
    bursts = parts.bursts();
    span = parts.span();
    reachBack = parts.reachBack();
    trial = tracker.trial(acquisition.excerpt());
    missed = new MissedBursts(sink, tracker.tuning.decimation());
  }

  long failures() {
    return failures;
  }

  /** The samples of a live stream that left the history before they were searched or tracked. */
  long skipped() {
    return skipped;
  }

  double withheldSamples() {
    return withheld.samples();
  }

  /** How far it has searched. */
  long position() {
    return Math.min(plan.to(), segments.available());
  }

  /** Takes one step, which may begin an attempt. Returns false if it must wait for samples. */
  boolean step() {
    long end = segments.end();
    long behind = finder == null ? plan.from() : Math.min(plan.from(), finder.position());
    if (behind < oldest()) {
      // A live stream has run so far ahead that the next window is gone.
      long next = Math.min(end, history.end() - plan.shortestLength());
      skipped += Math.max(0, next - plan.from());
      restart(next);
      return start < end || nextSegment();
    }
    Burst found = finder == null ? null : finder.next(history, position());
    if (found != null) {
      tryBurst(found, Long.MAX_VALUE);
    } else if (plan.to() <= segments.available()) {
      missed.reportUpTo((double) (plan.to() - plan.longestLength()));
      if (!tryWindow(Target.WINDOW, plan.from(), plan.to())) {
        countUndelivered();
        plan.next(false);
      }
    } else {
      return end != Segments.OPEN && finishSegment(end);
    }
    return true;
  }

  /** Takes the result of the attempt that has ended. A failure may begin another. */
  Optional<Lock> conclude() {
    Optional<Lock> lock = attempts.result();
    Burst tried = burst;
    if (lock.isPresent()) {
      return lock;
    } else if (target == Target.WINDOW) {
      failures += acquisition.sure() ? 1 : 0;
      falseAlarms = acquisition.doubtful() ? falseAlarms + 1 : 0;
      countUndelivered();
      plan.next(true);
    } else if (tried != null && (target == Target.BURST_WINDOW || !tryAsWindow(tried))) {
      giveUp(tried);
    }
    return lock;
  }

  /** The first sample that a lock may go back to. */
  long oldestFor(Lock lock) {
    long oldest =
        lock.fitted() ? oldest() : Math.max(acquisition.excerpt().to() - reachBack, oldest());
    skipped += Math.max(0, oldest - lock.from());
    return oldest;
  }

  /**
   * Whether a burst began well before the first block that a window's lock can give, or that lock's
   * decisions are near chance, as they are across bursts with hardly a pause. The burst is then
   * tried first, and the window comes again if it fails.
   */
  boolean turnsToEarlierBurst(double lockStart) {
    double block = tracker.schedule.period() * tracker.tuning.step();
    double half = tracker.layout.waveform().constellation().halfSpacing();
    double before =
        trialError < POOR_ERROR * half * half ? lockStart - 1.5 * block : (double) plan.to();
    if (target != Target.WINDOW
        || triedTail
        || finder == null
        || bursts == null
        || (double) finder.earliestPending() > before) {
      return false;
    }
    Burst earlier = finder.flush(history, plan.to());
    if (earlier == null || !bursts.takes(earlier)) {
      return false;
    }
    tryBurst(earlier, plan.to());
    return true;
  }

  /** Blocks come from this sample on. */
  void locked(double lockStart) {
    double block = tracker.schedule.period() * tracker.tuning.step();
    Burst tried = burst;
    countIfAdjoining(
        target == Target.WINDOW || tried == null ? acquisition.excerpt().from() : tried.from(),
        lockStart);
    withheld.resumed(lockStart);
    falseAlarms = 0;
    missed.locked(lockStart + block, lockStart + block - overhang());
  }

  /** Goes on after a lock that gave no block. */
  void resume(Lock lock, double lastEnd) {
    if (target == Target.WINDOW) {
      searchFrom(Math.max(afterWindow(lock), (long) lastEnd));
    }
  }

  /** Goes on after a lock whose last block ended here, with these powers of signal and noise. */
  void resume(Lock lock, double end, double signal, double noise) {
    delivered = end;
    signalEnd = end;
    searchFrom(target == Target.WINDOW ? Math.max(afterWindow(lock), (long) end) : (long) end);
    if (finder != null) {
      finder.resume(Math.round(end), signal, noise);
    }
  }

  /** Searches from here on, with nothing known of what came before. */
  void restart(long index) {
    searchFrom(index);
    if (finder != null) {
      finder.restart(index);
    }
  }

  /** The new search must not begin with the window that gave a lock. */
  private long afterWindow(Lock lock) {
    return lock.from() + plan.shortestLength() / 2;
  }

  /** Takes the window just searched, which gave no lock. */
  private void countUndelivered() {
    if (acquisition.present()) {
      Excerpt excerpt = acquisition.excerpt();
      withheld.seen(Math.max((double) excerpt.from(), delivered), (double) excerpt.to());
    } else {
      withheld.absent();
    }
  }

  /** Power that goes on where a lock ended is the same signal, so its blocks have been withheld. */
  private void countIfAdjoining(long from, double to) {
    double block = tracker.schedule.period() * tracker.tuning.step();
    if (from <= signalEnd + 2 * block && to > signalEnd) {
      withheld.seen(signalEnd, to);
      withheld.absent();
      signalEnd = to;
    }
  }

  /** How far a filter bank's pulses rise before a signal's first block, and fall after its last. */
  private double overhang() {
    int overhang = tracker.layout.waveform().overhang();
    return overhang == 0 ? 0 : (overhang + 2 * tracker.schedule.period()) * tracker.tuning.step();
  }

  private long oldest() {
    return history.oldest() + span;
  }

  private void searchFrom(long index) {
    start = index;
    triedTail = false;
    plan.restart(index);
  }

  /** What is left before a gap or the end is too short for the next window, and gets its own. */
  private boolean finishSegment(long end) {
    long limit = segments.last() ? history.end() : end;
    Burst found = finder == null ? null : finder.flush(history, end);
    if (found != null) {
      tryBurst(found.cutShort(), limit);
    } else if (!triedTail) {
      triedTail = true;
      long from = Math.max(start, end - plan.longestLength());
      if (from >= oldest()) {
        tryWindow(Target.WINDOW, from, end);
      }
    } else {
      missed.reportUpTo(Double.POSITIVE_INFINITY);
      withheld.ended((double) end);
      return nextSegment();
    }
    return true;
  }

  private boolean nextSegment() {
    if (!segments.next()) {
      return false;
    }
    restart(segments.start());
    return true;
  }

  private boolean tryWindow(Target kind, long from, long to) {
    if (!acquisition.detects(history, from, to, kind == Target.WINDOW ? falseAlarms : 0)) {
      return false;
    }
    target = kind;
    attempts.begin(
        from - span,
        to,
        false,
        samples -> acquisition.acquire(samples, this::runTrial).map(this::lock));
    return true;
  }

  private Trial.Fit runTrial(History samples, FirstEstimate estimate) {
    Trial.Fit fit = trial.run(samples, estimate);
    trialError = fit.error();
    return fit;
  }

  private Lock lock(Acquired methods) {
    return Lock.ofStream(tracker, methods, acquisition.excerpt().from());
  }

  private void tryBurst(Burst found, long limit) {
    burst = found;
    BurstSearch search = bursts;
    long from = found.from() - (search == null ? 0 : search.margin());
    if (found.end() == End.LATE || from < oldest()) {
      giveUp(found);
    } else if (search != null && search.takes(found)) {
      target = Target.BURST_BLOCKS;
      long to =
          Math.min(Math.min(found.to() + search.margin(), found.from() + search.reach()), limit);
      attempts.begin(from - span, to, true, samples -> search.lock(samples, found, to));
    } else if (!tryAsWindow(found)) {
      giveUp(found);
    }
  }

  /** A burst that has ended may lie across the sliding windows, and so gets one that fits it. */
  private boolean tryAsWindow(Burst found) {
    long to = Math.min(found.to(), found.from() + plan.longestLength());
    return found.end() == End.EDGE
        && found.from() >= oldest()
        && to - found.from() >= plan.shortestLength() / 4
        && tryWindow(Target.BURST_WINDOW, found.from(), to);
  }

  private void giveUp(Burst found) {
    boolean tail = overhang() > 0 && found.to() <= delivered + overhang();
    if (found.end() != End.OPEN && !tail) {
      missed.add(found);
      countIfAdjoining(found.from(), (double) found.to());
    }
  }
}
