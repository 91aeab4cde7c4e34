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
  private static final double GRID_GAIN = 0.12;

  /** A slip, in block samples, that is not worth interpolating for. */
  private static final double HARMLESS_SLIP = 0.04;

  /** The same in a full band, where it must be more than fading could have moved the paths by. */
  private static final double FULL_BAND_SLIP = 3;

  /** A lasting delay past this means that the taps cannot keep up with the slip. */
  private static final double HARMLESS_LAG = 0.06;

  private static final double LAG_SMOOTHING = 0.25;

  private final Tracker tracker;
  private final double harmlessSlip;
  private double slip;
  private double lag;

  ClockLoop(Tracker tracker, boolean fullBand) {
    this.tracker = tracker;
    harmlessSlip = fullBand ? FULL_BAND_SLIP : HARMLESS_SLIP;
  }

  /** Takes the update just made, which covered {@code elapsed} block samples, signed. */
  void follow(ChannelTracker channel, double noise, double elapsed) {
    double delay = channel.delay() + GRID_GAIN * channel.offGrid();
    if (!tracker.cursor.interpolating) {
      slip = channel.settled() ? slip + channel.share() * delay : 0;
      lag = channel.settled() ? lag + LAG_SMOOTHING * (delay - lag) : 0;
      double chance = 3 * Math.sqrt(channel.delayVariance(noise));
      if (Math.abs(slip) < harmlessSlip + chance && Math.abs(lag) < HARMLESS_LAG + chance) {
        return;
      }
    }
    tracker.stretchClock(RATE_GAIN * delay / elapsed);
    tracker.cursor.move(TIME_GAIN * delay);
  }
}
