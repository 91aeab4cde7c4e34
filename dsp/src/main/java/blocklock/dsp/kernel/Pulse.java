package blocklock.dsp.kernel;

import java.util.function.DoubleUnaryOperator;

/**
 * The impulse response of an {@link Interpolator}, over time in samples.
 *
 * @param halfSpan where the shape is cut off
 * @param bandEdge the highest frequency that matters, in cycles a sample
 * @param exactGain whether each set of taps is scaled for a gain of 1 at DC
 */
record Pulse(DoubleUnaryOperator shape, double halfSpan, double bandEdge, boolean exactGain) {
  private static final int MAX_HALF_SPAN = 1 << 16;

  /** Gives 63 dB of stop band. */
  private static final double KAISER_BETA = 6;

  Pulse {
    if (!(halfSpan >= 1 && halfSpan <= MAX_HALF_SPAN)) {
      throw new IllegalArgumentException(
          "a filter's half span must be from 1 to " + MAX_HALF_SPAN + " samples, not " + halfSpan);
    }
    // A short span widens the band.
    bandEdge = Math.max(bandEdge, 1 / halfSpan);
  }

  static Pulse windowedSinc(double cutoff, int halfSpan) {
    if (!(cutoff > 0 && cutoff <= 0.5)) {
      throw new IllegalArgumentException(
          "a cutoff must be above 0 and at most 0.5 cycles a sample, not " + cutoff);
    }
    return new Pulse(
        time -> sinc(2 * cutoff * time) * kaiser(time / halfSpan), halfSpan, cutoff, true);
  }

  /** The least-squares interpolator for a white signal is a sinc that is simply cut off. */
  static Pulse truncatedSinc(int halfSpan) {
    return new Pulse(Pulse::sinc, halfSpan, 0.5, false);
  }

  static Pulse rootRaisedCosine(double samplesPerSymbol, double rolloff, int halfSpanSymbols) {
    if (!(samplesPerSymbol >= 1)) {
      throw new IllegalArgumentException(
          "a pulse needs at least 1 sample a symbol, not " + samplesPerSymbol);
    }
    if (!(rolloff >= 0 && rolloff <= 1)) {
      throw new IllegalArgumentException("a roll-off must be from 0 to 1, not " + rolloff);
    }
    return new Pulse(
        time -> unitEnergyRoot(time / samplesPerSymbol, rolloff) / samplesPerSymbol,
        samplesPerSymbol * halfSpanSymbols,
        (1 + rolloff) / 2 / samplesPerSymbol,
        false);
  }

  int wholeHalfSpan() {
    return (int) Math.ceil(halfSpan);
  }

  /** Taps at evenly spaced times, which must cover the whole pulse. */
  float[] sample(double firstTime, double step, int count) {
    float[] taps = new float[count];
    double gain = 0;
    for (int k = 0; k < count; k++) {
      double time = firstTime + k * step;
      taps[k] = Math.abs(time) > halfSpan ? 0 : (float) shape.applyAsDouble(time);
      gain += taps[k] * step;
    }
    for (int k = 0; exactGain && k < count; k++) {
      taps[k] = (float) (taps[k] / gain);
    }
    return taps;
  }

  /** Written as three sincs, which have none of the usual form's removable singularities. */
  static double unitEnergyRoot(double symbols, double rolloff) {
    double flat = (1 - rolloff) * sinc((1 - rolloff) * symbols);
    double upper = sinc(rolloff * symbols + 0.25) * Math.cos(Math.PI * (symbols + 0.25));
    double lower = sinc(rolloff * symbols - 0.25) * Math.cos(Math.PI * (symbols - 0.25));
    return flat + rolloff * (upper + lower);
  }

  /** sin(πx) / πx, exactly zero at whole numbers other than 0. */
  private static double sinc(double x) {
    if (x == Math.rint(x)) {
      return x == 0 ? 1 : 0;
    }
    return Math.sin(Math.PI * x) / (Math.PI * x);
  }

  /** Kaiser's window at a position from -1 to 1, unscaled, by the Bessel function's series. */
  private static double kaiser(double position) {
    double quarterSquare = KAISER_BETA * KAISER_BETA * (1 - position * position) / 4;
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-8 * sum; k++) {
      term *= quarterSquare / (k * k);
      sum += term;
    }
    return sum;
  }
}
