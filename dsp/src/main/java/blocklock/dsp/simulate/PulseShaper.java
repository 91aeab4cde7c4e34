package blocklock.dsp.simulate;

import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform;
import org.jspecify.annotations.Nullable;

/** Takes block samples to the output's rate and clock, with the waveform's pulse. */
final class PulseShaper {
  private static final int HALF_SPAN = 24;
  private static final int SHAPED_HALF_SPAN = 12;

  private final @Nullable Interpolator pulse;
  private final int reach;
  private final double step;
  private final Multipath source;
  private final Iq window;
  private int filled;
  private double position;

  /**
   * @param position where the first output lies among the source's samples, {@link #reach} or more
   * @param chunk how many samples each {@link #next} writes
   */
  PulseShaper(
      @Nullable Interpolator pulse, double step, Multipath source, double position, int chunk) {
    this.pulse = pulse;
    this.step = step;
    this.source = source;
    this.position = position;
    reach = reach(pulse);
    window = new Iq((int) (position + chunk * step) + reach + source.segment() + 4);
  }

  /** The pulse, or null where the output's samples are the block samples themselves. */
  static @Nullable Interpolator pulse(Waveform waveform, Timeline timeline) {
    double step = timeline.step();
    if (step == 1 && timeline.firstTime() == Math.rint(timeline.firstTime())) {
      return null;
    }
    if (waveform.shaped()) {
      // The tails of a pulse fall off more slowly as its rolloff shrinks.
      int halfSpan = waveform.rolloff() < 0.2 ? 2 * SHAPED_HALF_SPAN : SHAPED_HALF_SPAN;
      return Interpolator.rootRaisedCosine(1, waveform.rolloff(), halfSpan);
    }
    double narrowing = Math.max(1, step);
    return Interpolator.lowPass(0.5 / narrowing, (int) Math.round(HALF_SPAN * narrowing));
  }

  /** How many block samples a pulse spreads to each side. */
  static int reach(@Nullable Interpolator pulse) {
    return pulse == null ? 0 : pulse.reach();
  }

  /** Fills {@code out} with the next samples. */
  void next(Iq out) {
    int count = out.length();
    for (; filled <= position + count * step + reach + 1; filled += source.segment()) {
      source.next(window, filled);
    }
    if (pulse == null) {
      window.copyTo((int) position, out, 0, count);
    } else {
      pulse.read(window, position, step, out, 0, count);
    }
    position += count * step;
    int spent = (int) position - reach;
    filled -= spent;
    position -= spent;
    window.copyTo(spent, window, 0, filled);
  }
}
