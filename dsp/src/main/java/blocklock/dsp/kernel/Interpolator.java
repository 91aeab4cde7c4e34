package blocklock.dsp.kernel;

import java.util.function.DoubleUnaryOperator;

/** A polyphase filter that reads a signal at any time, whole or not. Threads may share one. */
public final class Interpolator {
  private static final int PHASES = 512;
  private static final double KAISER_BETA = 6;

  private final int reach;
  private final float[][] taps;

  private Interpolator(int reach, DoubleUnaryOperator pulse, boolean normalize) {
    this.reach = reach;
    taps = new float[PHASES + 1][2 * reach];
    for (int phase = 0; phase <= PHASES; phase++) {
      float[] row = taps[phase];
      double sum = 0;
      for (int k = 0; k < row.length; k++) {
        row[k] = (float) pulse.applyAsDouble(k + 1 - reach - (double) phase / PHASES);
        sum += row[k];
      }
      for (int k = 0; normalize && k < row.length; k++) {
        row[k] = (float) (row[k] / sum);
      }
    }
  }

  /** A Kaiser-windowed sinc with unit gain at DC. */
  public static Interpolator lowPass(double cutoffCyclesPerSample, int halfSpanSamples) {
    return new Interpolator(
        halfSpanSamples,
        time ->
            Pulses.sinc(2 * cutoffCyclesPerSample * time)
                * Pulses.kaiser(time / halfSpanSamples, KAISER_BETA),
        true);
  }

  /** The root-raised-cosine pulse of unit energy, divided by the samples in a symbol. */
  public static Interpolator rootRaisedCosine(
      double samplesPerSymbol, double rolloff, int halfSpanSymbols) {
    return new Interpolator(
        (int) Math.ceil(samplesPerSymbol * halfSpanSymbols),
        time -> Pulses.rootRaisedCosine(time / samplesPerSymbol, rolloff) / samplesPerSymbol,
        false);
  }

  /** A read at time t touches no sample outside floor(t) - reach to floor(t) + reach. */
  public int reach() {
    return reach;
  }

  /** Sets out[to + i] to the filtered signal at index firstTime + i * step of {@code in}. */
  public void read(Iq in, double firstTime, double step, Iq out, int to, int count) {
    for (int i = 0; i < count; i++) {
      double time = firstTime + i * step;
      int whole = (int) time;
      float[] row = taps[(int) ((time - whole) * PHASES + 0.5)];
      int from = whole + 1 - reach;
      float re = 0;
      float im = 0;
      for (int k = 0; k < row.length; k++) {
        re += row[k] * in.re[from + k];
        im += row[k] * in.im[from + k];
      }
      out.re[to + i] = re;
      out.im[to + i] = im;
    }
  }
}
