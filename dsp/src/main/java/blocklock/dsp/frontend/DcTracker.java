package blocklock.dsp.frontend;

/**
 * Follows a DC offset from the means of equal segments. A second-order loop follows drift with no
 * lag, so it can be slow enough to leave the signal alone. It starts as a plain average, and starts
 * again when the offset steps, as it does when a radio's gain changes.
 */
final class DcTracker {
  /** A segment this many variances off is a step, or a rare accident; several in a row are not. */
  private static final double STEP_VARIANCES = 9;

  private static final int STEP_SEGMENTS = 4;

  /** The first of them differs from the one before by at least one in so many of that power. */
  private static final double STEP_SUDDENNESS = 8;

  private static final int SPREAD_MEMORY = 32;
  private static final double MOST_SPREAD = 100;

  private final int memory;
  private double re;
  private double im;
  private double driftRe;
  private double driftIm;
  private double spread;
  private double jitter;
  private double lastRe;
  private double lastIm;
  private double strayRe;
  private double strayIm;
  private int strays;
  private int segments;

  /** The loop's time constant is {@code memory} segments. */
  DcTracker(int memory) {
    this.memory = memory;
  }

  float re() {
    return (float) re;
  }

  float im() {
    return (float) im;
  }

  /** Forgets all that it has learnt. */
  void restart() {
    re = 0;
    im = 0;
    driftRe = 0;
    driftIm = 0;
    spread = 0;
    jitter = 0;
    lastRe = 0;
    lastIm = 0;
    strays = 0;
    segments = 0;
  }

  void add(double meanRe, double meanIm) {
    double jump = square(meanRe - lastRe) + square(meanIm - lastIm);
    jitter += (jump - jitter) / SPREAD_MEMORY;
    lastRe = meanRe;
    lastIm = meanIm;
    // After wild samples the estimate is far off, which must not pass for a wide spread.
    spread = Math.min(spread, MOST_SPREAD * jitter);
    double offRe = meanRe - re;
    double offIm = meanIm - im;
    double off = offRe * offRe + offIm * offIm;
    // A tone near DC draws away slowly. Taken for steps, it would no longer be a tone to remove.
    boolean sudden = strays > 0 || jump > off / STEP_SUDDENNESS;
    if (segments > STEP_SEGMENTS && off > STEP_VARIANCES * spread && sudden) {
      addStray(offRe, offIm, off);
      return;
    }
    strays = 0;
    segments = Math.min(segments + 1, memory);
    if (segments > 1) {
      spread += (off - spread) / Math.min(segments - 1, SPREAD_MEMORY);
    }
    if (segments == memory) {
      driftRe += offRe / (4.0 * memory * memory);
      driftIm += offIm / (4.0 * memory * memory);
    }
    re += offRe / segments + driftRe;
    im += offIm / segments + driftIm;
  }

  /** Strays that agree are a step. Those that do not are a signal that has just begun. */
  private void addStray(double offRe, double offIm, double off) {
    double apart = square(offRe - strayRe) + square(offIm - strayIm);
    if (strays > 0 && apart > off / 4) {
      spread += off / SPREAD_MEMORY;
      strays = 0;
    }
    strays++;
    strayRe += (offRe - strayRe) / strays;
    strayIm += (offIm - strayIm) / strays;
    if (strays == STEP_SEGMENTS) {
      re += strayRe;
      im += strayIm;
      driftRe = 0;
      driftIm = 0;
      segments = STEP_SEGMENTS;
      strays = 0;
    }
  }

  private static double square(double value) {
    return value * value;
  }
}
