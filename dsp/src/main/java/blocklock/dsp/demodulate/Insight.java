package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Acquisition;
import blocklock.dsp.channel.Band;
import blocklock.dsp.demodulate.Demodulator.State;
import blocklock.dsp.kernel.Iq;

/**
 * What a demodulator knows, for plots and reports. Call it on the demodulator's thread; no call
 * allocates, and the arrays returned are the demodulator's own, so copy them and do not write.
 */
public final class Insight {
  private static final Iq NO_RESPONSE = new Iq(0);
  private static final float[] NOTHING = {};

  private final Demodulator demodulator;
  private final Acquisition acquisition;
  private final Tracker tracker;
  private final int decimation;
  private final long shortestWindow;

  Insight(
      Demodulator demodulator,
      Acquisition acquisition,
      Tracker tracker,
      int decimation,
      long shortestWindow) {
    this.demodulator = demodulator;
    this.acquisition = acquisition;
    this.tracker = tracker;
    this.decimation = decimation;
    this.shortestWindow = shortestWindow;
  }

  /**
   * The synchronizer's cost at each start in the cycle, from the last acquisition: lowest best, NaN
   * where ruled out early. Empty while an acquisition is at work.
   */
  public float[] timingCost() {
    return demodulator.state() == State.ACQUIRING ? NOTHING : acquisition.timingCost();
  }

  /** The start that it chose. */
  public int timingChoice() {
    return acquisition.lastStart();
  }

  /**
   * The channel's frequency response in FFT order, over {@link #oversampling} times the waveform's
   * rate. Empty unless locked on a waveform that is equalized.
   */
  public Iq response() {
    return demodulator.state() == State.LOCKED ? lastResponse() : NO_RESPONSE;
  }

  /** The same, as the last lock or attempt at one left it. */
  public Iq lastResponse() {
    Iq response = tracker.response();
    return response == null ? NO_RESPONSE : response;
  }

  /** The weight of each bin of the response: 0 where nothing is sent, and it means nothing. */
  public float[] responseWeights() {
    Band band = tracker.band();
    return band == null ? NOTHING : band.shape();
  }

  public int oversampling() {
    Band band = tracker.band();
    return band == null ? 1 : band.oversampling();
  }

  /**
   * The source samples after a block's last one that the filters need before it can be received.
   */
  public long trackingDelay() {
    return demodulator.state() == State.LOCKED
        ? Math.max(0, Math.round(tracker.synchronizer.needed() - tracker.end())) * decimation
        : 0;
  }

  /** The fewest source samples that a lock takes. */
  public long acquisitionDelay() {
    return shortestWindow * decimation;
  }
}
