package blocklock.dsp.demodulate;

import blocklock.dsp.channel.ChannelTracker;

/**
 * Follows the transmitter's clock from the delay that each update of the channel shows. A stream at
 * the waveform's own rate is read as it stands until it is seen to slip, since interpolating costs
 * time, and at the edge of a full band also accuracy.
 */
final class ClockLoop {
  private static final double TIME_GAIN = 0.5;
  private static final double RATE_GAIN = 0.06;

  /** A slip, in block samples, under which the channel's own taps cope. */
  private static final double HARMLESS_SLIP = 0.04;

  private static final double SLIP_SMOOTHING = 0.25;

  private final Tracker tracker;
  private final boolean fullBand;
  private double slip;

  ClockLoop(Tracker tracker, boolean fullBand) {
    this.tracker = tracker;
    this.fullBand = fullBand;
  }

  void reset() {
    slip = 0;
  }

  /** Takes the update just made, which covered {@code elapsed} block samples, signed. */
  void follow(ChannelTracker channel, double noise, double elapsed) {
    double delay = channel.delay();
    if (!tracker.cursor.interpolating) {
      // In a full band the delay is the whole slip. Otherwise the taps take it up bit by bit.
      slip += fullBand ? SLIP_SMOOTHING * (delay - slip) : channel.share() * delay;
      if (Math.abs(slip) < HARMLESS_SLIP + 3 * Math.sqrt(channel.delayVariance(noise))) {
        return;
      }
    }
    tracker.stretchClock(RATE_GAIN * delay / elapsed);
    tracker.cursor.move(TIME_GAIN * delay);
  }
}
