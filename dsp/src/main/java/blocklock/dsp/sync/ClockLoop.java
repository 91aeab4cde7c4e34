package blocklock.dsp.sync;

/**
 * Steers a synchronizer's clock from measured delays. A stream at the waveform's own rate is read
 * as it stands until it is seen to slip, since interpolating costs time, and at the edge of a full
 * band also accuracy.
 */
public final class ClockLoop {
  /**
   * The loop's gains, and what counts as slipping. Delays are in block samples.
   *
   * @param timeGain the share of a delay that moves the window; 0 makes the loop of first order,
   *     with a time constant of {@code 1 / rateGain} measurements
   * @param rateGain the share of it that changes the rate; with a time gain, the natural frequency
   *     is its root, in radians a measurement
   * @param smoothing the weight of the newest delay in their mean
   * @param harmlessLag a mean delay that is not worth interpolating for
   * @param harmlessSlip the same for the delay that the channel estimate has absorbed in all
   */
  public record Settings(
      double timeGain,
      double rateGain,
      double smoothing,
      double harmlessLag,
      double harmlessSlip) {}

  private final Synchronizer synchronizer;
  private final Settings settings;
  private double slip;
  private double lag;

  public ClockLoop(Synchronizer synchronizer, Settings settings) {
    this.synchronizer = synchronizer;
    this.settings = settings;
  }

  public void reset() {
    slip = 0;
    lag = 0;
  }

  /**
   * Takes one measurement.
   *
   * @param delay how much later than expected the signal came
   * @param absorbed the share of that which the channel estimate has taken up
   * @param chance the mean delay that noise alone might show
   * @param elapsed the block samples over which the delay built up
   */
  public void follow(double delay, double absorbed, double chance, double elapsed) {
    // A trial on another signal may diverge, and must then fail without losing its place.
    if (!Double.isFinite(delay)) {
      return;
    }
    if (!synchronizer.cursor().interpolating) {
      slip += absorbed * delay;
      lag += settings.smoothing() * (delay - lag);
      if (!(Math.abs(slip) >= settings.harmlessSlip() + chance
          || Math.abs(lag) >= settings.harmlessLag() + chance)) {
        return;
      }
    }
    synchronizer.stretch(settings.rateGain() * delay / elapsed);
    synchronizer.cursor().move(settings.timeGain() * delay);
  }
}
