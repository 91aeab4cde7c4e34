package blocklock.dsp.demodulate;

import blocklock.dsp.waveform.FramePlan;
import java.util.OptionalDouble;

/**
 * A signal for the chain to receive, with what is already known of where it lies.
 *
 * @param offsetHz how far carrier 0 of the plan is thought to lie above the tuned centre
 * @param rangeHz how far from there to look for it, on either side; 0 for the usual range
 * @param frameStartSeconds when some frame begins, counted from the first sample that the chain is
 *     given, to within half a guard. With it the guard need not show, as that of the weaker of two
 *     cells does not, and the offset must then be right to a tenth of the carrier spacing
 * @param clockPpm how much faster the transmitter's clock is thought to run than the source's; it
 *     counts only with a frame's start
 * @param crowded whether a far stronger signal may lie right beside it, which the front end has not
 *     taken out. It is then read through a sharp filter, so the range must be small
 */
public record Signal(
    FramePlan plan,
    double offsetHz,
    double rangeHz,
    OptionalDouble frameStartSeconds,
    double clockPpm,
    boolean crowded) {
  /** A signal whose neighbours are the front end's to take out. */
  public Signal(
      FramePlan plan,
      double offsetHz,
      double rangeHz,
      OptionalDouble frameStartSeconds,
      double clockPpm) {
    this(plan, offsetHz, rangeHz, frameStartSeconds, clockPpm, false);
  }

  /** A signal whose clock is thought to be the source's. */
  public Signal(FramePlan plan, double offsetHz, double rangeHz, OptionalDouble frameStartSeconds) {
    this(plan, offsetHz, rangeHz, frameStartSeconds, 0);
  }

  /** A signal of which only the plan is known. */
  public static Signal of(FramePlan plan) {
    return new Signal(plan, 0, 0, OptionalDouble.empty());
  }
}
