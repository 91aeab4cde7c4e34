package blocklock.dsp.demodulate;

import blocklock.dsp.channel.Band;
import blocklock.dsp.demodulate.Demodulator.State;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.FramePlan;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a demodulator knows, for plots and reports. Call it on the demodulator's thread; no call
 * allocates, and the arrays returned are the demodulator's own, so copy them and do not write.
 */
public sealed class Insight permits PacketInsight {
  private static final Iq NO_RESPONSE = new Iq(0);
  private static final float[] NOTHING = {};

  private final Supplier<@Nullable Demodulator> subject;

  Insight(Supplier<@Nullable Demodulator> subject) {
    this.subject = subject;
  }

  /** A view of whichever demodulator is at work for a standard; null while there is none. */
  public static Insight following(Supplier<@Nullable Demodulator> subject) {
    return new Insight(subject);
  }

  /** The plan that is being received; null for a standard that has not been found yet. */
  public @Nullable FramePlan plan() {
    Demodulator demodulator = subject.get();
    return demodulator == null ? null : demodulator.tracker().layout.plan();
  }

  /**
   * The synchronizer's cost at each start in the cycle, from the last acquisition: lowest best, NaN
   * where ruled out early. Empty while an acquisition is at work.
   */
  public float[] timingCost() {
    Demodulator demodulator = subject.get();
    return demodulator == null || demodulator.state() == State.ACQUIRING
        ? NOTHING
        : demodulator.acquisition().timingCost();
  }

  /** The start that it chose. */
  public int timingChoice() {
    Demodulator demodulator = subject.get();
    return demodulator == null ? 0 : demodulator.acquisition().lastStart();
  }

  /**
   * The channel's frequency response in FFT order, over {@link #oversampling} times the waveform's
   * rate. Empty unless locked on a waveform that is equalized.
   */
  public Iq response() {
    return locked() == null ? NO_RESPONSE : lastResponse();
  }

  /** The same, as the last lock or attempt at one left it. */
  public Iq lastResponse() {
    Demodulator demodulator = subject.get();
    Iq response = demodulator == null ? null : demodulator.tracker().response();
    return response == null ? NO_RESPONSE : response;
  }

  /** The weight of each bin of the response: 0 where nothing is sent, and it means nothing. */
  public float[] responseWeights() {
    Band band = band();
    return band == null ? NOTHING : band.shape();
  }

  public int oversampling() {
    Band band = band();
    return band == null ? 1 : band.oversampling();
  }

  /**
   * The source samples after a block's last one that the filters and the channel estimate need
   * before it can be received.
   */
  public long trackingDelay() {
    Tracker tracker = locked();
    if (tracker == null) {
      return 0;
    }
    double filters = Math.max(0, tracker.synchronizer.needed() - tracker.end());
    return Math.round(filters + tracker.lookAhead() * tracker.tuning.step())
        * tracker.tuning.decimation();
  }

  /** The fewest source samples that a lock takes. */
  public long acquisitionDelay() {
    Demodulator demodulator = subject.get();
    return demodulator == null
        ? 0
        : demodulator.searchPlan().shortestLength() * demodulator.tracker().tuning.decimation();
  }

  private @Nullable Tracker locked() {
    Demodulator demodulator = subject.get();
    return demodulator != null && demodulator.state() == State.LOCKED
        ? demodulator.tracker()
        : null;
  }

  private @Nullable Band band() {
    Demodulator demodulator = subject.get();
    return demodulator == null ? null : demodulator.tracker().band();
  }
}
