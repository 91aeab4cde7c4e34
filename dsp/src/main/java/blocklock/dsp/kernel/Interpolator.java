package blocklock.dsp.kernel;

import java.util.Arrays;

/**
 * A polyphase filter that reads a signal at any time, whole or not, with errors under -50 dB. It
 * keeps no state, so threads may share one.
 *
 * <p>Any step works. Within 250 ppm of a step that it is tuned for, it makes a whole vector of
 * outputs at once, which is several times faster.
 */
public final class Interpolator {
  /** Rounding the time to so many phases in a cycle of the band's edge errs by -55 dB there. */
  private static final int PHASES_PER_CYCLE = 1024;

  /** Bounds the table for a tuned step, at 2 KB a step. */
  private static final int MAX_HALF_SPAN_STEPS = 2048;

  private final Pulse pulse;

  /** Rows for the fractions of a sample from 0 to 1 inclusive. */
  private final float[][] tapsByPhase;

  private final SteppedPulse[] tuned;

  private Interpolator(Pulse pulse, float[][] tapsByPhase, FirSteps steps, double... tunedSteps) {
    this.pulse = pulse;
    this.tapsByPhase = tapsByPhase;
    // A step that aliases the pulse's band would need finer rows than the table has.
    tuned =
        Arrays.stream(tunedSteps)
            .filter(step -> step * pulse.bandEdge() <= 1)
            .filter(step -> pulse.halfSpan() <= step * MAX_HALF_SPAN_STEPS)
            .mapToObj(step -> new SteppedPulse(pulse, step, steps))
            .toArray(SteppedPulse[]::new);
  }

  /**
   * A Kaiser-windowed sinc with a gain of 1 at DC and a half at the cutoff, tuned for a step of 0.5
   * / cutoff.
   */
  public static Interpolator lowPass(double cutoffCyclesPerSample, int halfSpanSamples) {
    return of(
        Pulse.windowedSinc(cutoffCyclesPerSample, halfSpanSamples), 0.5 / cutoffCyclesPerSample);
  }

  /**
   * For a signal that fills the band, at a step of 1. A window would take away the band's edge,
   * which costs such a signal more than the ripple does: errors are near 0.2 / halfSpan at worst.
   */
  public static Interpolator wholeBand(int halfSpanSamples) {
    return of(Pulse.truncatedSinc(halfSpanSamples), 1);
  }

  /**
   * The root-raised-cosine pulse of unit energy, divided by the samples in a symbol so that the
   * gain at DC is 1. It is cut off without a window, which would spoil the cascade's zero
   * crossings. It is tuned for steps of a symbol and half a symbol.
   */
  public static Interpolator rootRaisedCosine(
      double samplesPerSymbol, double rolloff, int halfSpanSymbols) {
    Pulse pulse = Pulse.rootRaisedCosine(samplesPerSymbol, rolloff, halfSpanSymbols);
    return of(pulse, samplesPerSymbol, samplesPerSymbol / 2);
  }

  /** The root-raised-cosine pulse of period 1 and unit energy, at a time from its middle. */
  public static double rootRaisedCosineAt(double symbols, double rolloff) {
    return Pulse.unitEnergyRoot(symbols, rolloff);
  }

  private static Interpolator of(Pulse pulse, double... tunedSteps) {
    int phases = (int) Math.ceil(PHASES_PER_CYCLE * pulse.bandEdge());
    int half = pulse.wholeHalfSpan();
    float[][] tapsByPhase = new float[phases + 1][];
    Arrays.setAll(
        tapsByPhase, phase -> pulse.sample(1 - half - (double) phase / phases, 1, 2 * half));
    return new Interpolator(pulse, tapsByPhase, FirSteps.fastest(), tunedSteps);
  }

  /** The same filter, tuned for this step instead. */
  public Interpolator tunedFor(double step) {
    return tunedFor(step, FirSteps.fastest());
  }

  Interpolator tunedFor(double step, FirSteps steps) {
    return new Interpolator(pulse, tapsByPhase, steps, step);
  }

  /** A read touches nothing before floor(first time) - reach or after floor(last time) + reach. */
  public int reach() {
    return pulse.wholeHalfSpan() + SteppedPulse.OVERREACH;
  }

  /**
   * Sets out[to + i] to the filtered signal at index firstTime + i * step of {@code in}, which must
   * not be {@code out}. A NaN may spoil 15 outputs on each side of those that it reaches.
   */
  public void read(Iq in, double firstTime, double step, Iq out, int to, int count) {
    for (SteppedPulse table : tuned) {
      if (table.suits(step, count)) {
        table.read(in, firstTime, step, out, to, count);
        return;
      }
    }
    for (int i = 0; i < count; i++) {
      readOne(in, firstTime + i * step, out, to + i);
    }
  }

  /** Scalar, since a sum across lanes is slow and rounds differently once it is compiled. */
  private void readOne(Iq in, double time, Iq out, int to) {
    int whole = (int) time;
    float[] taps = tapsByPhase[(int) ((time - whole) * (tapsByPhase.length - 1) + 0.5)];
    int from = whole + 1 - taps.length / 2;
    float re = 0;
    float im = 0;
    for (int k = 0; k < taps.length; k += 2) {
      re += taps[k] * in.re[from + k] + taps[k + 1] * in.re[from + k + 1];
      im += taps[k] * in.im[from + k] + taps[k + 1] * in.im[from + k + 1];
    }
    out.set(to, re, im);
  }
}
