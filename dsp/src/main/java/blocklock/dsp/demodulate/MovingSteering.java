package blocklock.dsp.demodulate;

import blocklock.dsp.channel.DecisionDirected;
import blocklock.dsp.sync.CarrierLoop;
import blocklock.dsp.sync.ClockLoop;
import blocklock.dsp.sync.Synchronizer;

/** Steers the carrier and the clock by what all the paths of a moving channel have in common. */
final class MovingSteering {
  /** The loops' time constants, in blocks. */
  private static final int CARRIER_BLOCKS = 64;

  private static final int CLOCK_BLOCKS = 256;

  /**
   * Two paths with nearly the same Doppler shift imitate a clock error for as long as they beat. So
   * the clock's loop narrows until it has steered for this many blocks.
   */
  private static final int SLOWEST_CLOCK_BLOCKS = 16384;

  /** Paths that have come this many block samples later start the clock's loop. */
  private static final double SLIP = 0.2;

  private final DecisionDirected identifier;
  private final Synchronizer synchronizer;
  private final CarrierLoop carrier;
  private final ClockLoop clock;
  private final boolean fullBand;
  private int steeredBlocks;

  /** In a {@code fullBand}, fading cannot be told from a slip, and the clock is left alone. */
  MovingSteering(
      DecisionDirected identifier,
      Synchronizer synchronizer,
      CarrierLoop carrier,
      boolean fullBand) {
    this.identifier = identifier;
    this.synchronizer = synchronizer;
    this.carrier = carrier;
    this.fullBand = fullBand;
    clock =
        new ClockLoop(
            synchronizer,
            new ClockLoop.Settings(0, 1.0 / CLOCK_BLOCKS, 0, Double.POSITIVE_INFINITY, SLIP));
  }

  void reset() {
    clock.reset();
    steeredBlocks = 0;
  }

  /** Takes one step, for blocks that are {@code period} samples apart. */
  void steer(double period) {
    carrier.followFrequency(identifier.takeCommonTurns(1.0 / CARRIER_BLOCKS), period, 1);
    if (!fullBand) {
      boolean steering = synchronizer.cursor().interpolating;
      steeredBlocks = steering ? Math.min(steeredBlocks + 1, SLOWEST_CLOCK_BLOCKS) : 1;
      double share = Math.min(1, 2.0 * CLOCK_BLOCKS / steeredBlocks);
      clock.follow(share * identifier.delayRate(), 1, 0, period);
    }
  }
}
