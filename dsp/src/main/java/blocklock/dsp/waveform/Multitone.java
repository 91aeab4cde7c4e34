package blocklock.dsp.waveform;

import blocklock.dsp.kernel.Interpolator;

/**
 * The filter bank of filtered multitone. In place of a guard, each carrier has a root-raised-cosine
 * pulse that keeps it clear of its neighbours in time and in frequency.
 *
 * @param symbolPeriod samples from block to block, more than the block size
 * @param rolloff of the pulse
 */
public record Multitone(int symbolPeriod, double rolloff) {
  /** The largest rolloff at which the carriers do not overlap. */
  public static double widestRolloff(int blockSize, int symbolPeriod) {
    return Math.min(1, (double) symbolPeriod / blockSize - 1);
  }

  /**
   * The periods from a pulse's middle to where it is cut off. Its tails beyond H periods hold 1 /
   * (48 pi^2 rolloff^2 H^3) of its energy, which this keeps under -41 dB.
   */
  public int halfSpan() {
    return (int) Math.ceil(Math.cbrt(30 / (rolloff * rolloff)));
  }

  /** The samples by which a pulse reaches past either end of its own period. */
  public int overhang() {
    return halfSpan() * symbolPeriod - symbolPeriod / 2;
  }

  /**
   * Samples the pulse, whose energy is the block size like that of a plain block's window.
   *
   * @param first the time of the first sample, in samples from the block's start
   */
  public float[] pulse(int blockSize, double first, int count) {
    double scale = Math.sqrt((double) blockSize / symbolPeriod);
    int halfSpan = halfSpan();
    float[] taps = new float[count];
    for (int i = 0; i < count; i++) {
      double periods = (first + i) / symbolPeriod - 0.5;
      if (Math.abs(periods) <= halfSpan) {
        taps[i] = (float) (scale * Interpolator.rootRaisedCosineAt(periods, rolloff));
      }
    }
    return taps;
  }
}
