package blocklock.dsp.simulate;

import blocklock.dsp.kernel.Iq;

/** Passes a {@link BlockStream} through {@link Paths}, a segment at a time. */
final class Multipath {
  private static final int HISTORY = Impairments.MAX_PATH_DELAY;
  private static final int LONGEST_SEGMENT = 1024;

  /** Gains go in a straight line over this many Doppler cycles, which errs by under -65 dB. */
  private static final double CYCLES_PER_SEGMENT = 0.01;

  private final BlockStream stream;
  private final int segment;
  private final Iq line = new Iq(3 * HISTORY);
  private final Iq delayed;
  private final Iq sum;
  private final Iq ends = new Iq(2);
  private final float[] ramp;
  private int filled = HISTORY;
  private volatile Paths paths;

  Multipath(BlockStream stream, Paths paths, double dopplerCyclesPerSample) {
    this.stream = stream;
    this.paths = paths;
    segment =
        (int) Math.max(1, Math.min(LONGEST_SEGMENT, CYCLES_PER_SEGMENT / dopplerCyclesPerSample));
    delayed = new Iq(segment);
    sum = new Iq(segment);
    ramp = new float[segment];
    for (int i = 0; i < segment; i++) {
      ramp[i] = (float) i / segment;
    }
  }

  int segment() {
    return segment;
  }

  Paths paths() {
    return paths;
  }

  /** Any thread may call this. */
  void setPaths(Paths value) {
    paths = value;
  }

  /** Writes the next {@link #segment} samples. */
  void next(Iq out, int to) {
    if (filled + segment > line.length()) {
      line.copyTo(filled - HISTORY, line, 0, HISTORY);
      filled = HISTORY;
    }
    double time = (double) stream.time();
    stream.read(line, filled, segment);
    sum.clear();
    Paths now = paths;
    for (int path = 0; path < now.count(); path++) {
      now.gain(path, time, ends, 0);
      now.gain(path, time + segment, ends, 1);
      // The compiler vectorizes only loops in which all arrays have the same index.
      line.copyTo(filled - now.delay(path), delayed, 0, segment);
      addProduct(sum.re, delayed.re, ends.re[0], ends.re[1]);
      addProduct(sum.re, delayed.im, -ends.im[0], -ends.im[1]);
      addProduct(sum.im, delayed.re, ends.im[0], ends.im[1]);
      addProduct(sum.im, delayed.im, ends.re[0], ends.re[1]);
    }
    filled += segment;
    sum.copyTo(0, out, to, segment);
  }

  private void addProduct(float[] total, float[] samples, float firstGain, float lastGain) {
    float change = lastGain - firstGain;
    for (int i = 0; i < total.length; i++) {
      total[i] += samples[i] * (firstGain + change * ramp[i]);
    }
  }
}
