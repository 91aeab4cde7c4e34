package blocklock.dsp.kernel;

/**
 * A pulse tabulated at the spacing of an interpolator's outputs, so that what one input sample adds
 * to a run of outputs is one contiguous vector of weights, and no sum runs across lanes.
 *
 * <p>A position in the table is a time in steps, as a fixed-point number with 32 bits of fraction.
 * The fraction picks the row and the whole part the column.
 */
final class SteppedPulse {
  /** The most outputs in a run, and so how many zeros a row has at each end. */
  static final int MAX_RUN = 16;

  /** How far past the pulse a run may read: a sample for drift and one for rounding up. */
  static final int OVERREACH = 2;

  private static final int ROW_BITS = 9;
  private static final int ROWS = 1 << ROW_BITS;
  private static final double ONE = 0x1p32;

  /** So near the table's step, the drift within a run errs by less than -50 dB. */
  private static final double STEP_TOLERANCE = 250e-6;

  final double step;
  final float[] weights;

  /** How far the position falls from one input sample to the next. */
  final long positionsPerSample;

  private final FirSteps steps;
  private final int wholeHalfSpan;
  private final int inputsPerRun;
  private final int centre;
  private final int columns;

  SteppedPulse(Pulse pulse, double step, FirSteps steps) {
    this.step = step;
    this.steps = steps;
    positionsPerSample = Math.round(ONE / step);
    wholeHalfSpan = pulse.wholeHalfSpan();
    inputsPerRun = 2 * wholeHalfSpan + (int) Math.ceil((steps.lanes() - 1) * step);
    centre = (int) Math.ceil((wholeHalfSpan + 1) / step) + MAX_RUN;
    columns = 2 * centre + 1;
    weights = new float[ROWS * columns];
    for (int row = 0; row < ROWS; row++) {
      float[] taps = pulse.sample(((double) row / ROWS - centre) * step, step, columns);
      System.arraycopy(taps, 0, weights, row * columns, columns);
    }
  }

  boolean suits(double actualStep, int count) {
    return count >= steps.lanes() && Math.abs(actualStep - step) <= STEP_TOLERANCE * step;
  }

  void read(Iq in, double firstTime, double actualStep, Iq out, int to, int count) {
    int run = steps.lanes();
    double driftToMiddle = (actualStep - step) * (run - 1) / 2;
    for (int done = 0; done < count; done += run) {
      int i = Math.min(done, count - run);
      double time = firstTime + i * actualStep + driftToMiddle;
      int from = (int) time + 1 - wholeHalfSpan;
      long position = (long) ((time - from) * positionsPerSample + (centre + 0.5 / ROWS) * ONE);
      steps.filterRun(this, position, in, from, from + inputsPerRun, out, to + i);
    }
  }

  int indexOf(long position) {
    return ((int) position >>> (32 - ROW_BITS)) * columns + (int) (position >>> 32);
  }
}
