package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Acquired;
import blocklock.dsp.acquire.BurstAcquisition;
import blocklock.dsp.acquire.BurstFinder;
import blocklock.dsp.acquire.BurstFinder.Burst;
import blocklock.dsp.acquire.BurstFinder.End;
import blocklock.dsp.acquire.FewBlockEstimator;
import blocklock.dsp.frontend.History;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Locks on a burst that a {@link BurstFinder} has found, by a fit to its first blocks. */
final class BurstSearch {
  /** The timing is that of the burst's edge, and the pilots settle what decisions leave open. */
  private static final Acquired METHODS = new Acquired(SyncMethod.ENERGY, ChannelMethod.PILOTS);

  private final BurstAcquisition acquisition;
  private final BurstTrial trial;
  private final boolean takesStreams;

  private BurstSearch(
      Tracker usual, Interpolator filter, ReceiverSettings asked, ReceiverSettings methods) {
    acquisition = new BurstAcquisition(usual.tuning, usual.layout, filter);
    // Pilots that are interpolated over time need more blocks than a burst may have.
    DecisionTracker tracker =
        usual instanceof DecisionTracker same
            ? same
            : DecisionTracker.of(usual.tuning, usual.layout, filter, methods.equalizer());
    trial = tracker.burstTrial();
    takesStreams = asked.sync() == SyncMethod.AUTO && asked.channel() == ChannelMethod.AUTO;
  }

  /** Null if the waveform's blocks cannot be fitted. */
  static @Nullable BurstSearch of(
      Tracker usual, Interpolator filter, ReceiverSettings asked, ReceiverSettings methods) {
    return FewBlockEstimator.supports(usual.layout.waveform())
        ? new BurstSearch(usual, filter, asked, methods)
        : null;
  }

  Tracker tracker() {
    return trial.tracker();
  }

  /** The samples of history that it reads before a burst and after it. */
  long margin() {
    return acquisition.margin();
  }

  /** The most that it reads from a burst's start on. */
  long reach() {
    return acquisition.reach();
  }

  /** A signal that goes on is left to the methods that the user has named, if any. */
  boolean takes(Burst burst) {
    return takesStreams || burst.end() == End.EDGE;
  }

  /** Reads no sample from {@code limit} on. It may run on another thread. */
  Optional<Lock> lock(History history, Burst burst, long limit) {
    return acquisition
        .acquire(history, burst, limit)
        .filter(start -> trial.passes(history, start))
        .map(start -> lockOn(burst, start.blocks()));
  }

  private Lock lockOn(Burst burst, int blocks) {
    Tracker tracker = trial.tracker();
    double block = tracker.schedule.period() * tracker.tuning.step();
    return new Lock(
        tracker,
        METHODS,
        burst.from(),
        burst.from() - block / 2,
        tracker.start(),
        tracker.start() + blocks * block,
        burst.end() == End.EDGE ? (double) burst.to() : Double.POSITIVE_INFINITY);
  }
}
