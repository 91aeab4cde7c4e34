package blocklock.dsp.sync;

import blocklock.dsp.frontend.Cursor;

/** Steers a synchronizer's carrier, from errors of phase or, where those do not show, frequency. */
public final class CarrierLoop {
  private final Synchronizer synchronizer;

  public CarrierLoop(Synchronizer synchronizer) {
    this.synchronizer = synchronizer;
  }

  /**
   * A second-order loop with a damping of 1.4, for one error a block. Its noise bandwidth is about
   * {@code 0.28 gain} cycles a block.
   */
  public void followPhase(double radians, double gain) {
    Cursor cursor = synchronizer.cursor();
    double turns = gain * radians / (2 * Math.PI);
    cursor.phase += turns;
    cursor.frequency +=
        synchronizer.direction() * turns * gain / (8 * synchronizer.period() * cursor.step);
  }

  /**
   * A first-order loop with a time constant of {@code 1 / gain} errors.
   *
   * @param turns how far the phase has run on over {@code lag} block samples
   */
  public void followFrequency(double turns, double lag, double gain) {
    Cursor cursor = synchronizer.cursor();
    cursor.frequency += gain * turns / (lag * cursor.step);
    synchronizer.retune();
  }
}
