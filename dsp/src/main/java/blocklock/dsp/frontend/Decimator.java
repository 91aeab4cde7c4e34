package blocklock.dsp.frontend;

import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;

/**
 * Tunes to a narrow signal in a wide stream and keeps every {@code factor}th sample, so that the
 * history after it stays short. Output {@code n} belongs to the time of input {@code n factor}.
 */
final class Decimator {
  /** Outputs are made this many at a time, whatever the size of the chunks that come in. */
  static final int RUN = 32;

  /** The signal fills at most a third of the output's band, so a short filter does. */
  private static final int HALF_SPAN_OUTPUTS = 4;

  private final int factor;
  private final Sampler sampler;
  private final History history;
  private final Cursor cursor = new Cursor();
  private final Iq run = new Iq(RUN);
  private final Iq zeros;

  Decimator(int factor, double cyclesPerSample, int longestChunk) {
    this.factor = factor;
    sampler =
        new Sampler(Interpolator.lowPass(0.5 / factor, HALF_SPAN_OUTPUTS * factor), factor, RUN);
    sampler.tune(cyclesPerSample);
    history = new History(longestChunk + 2 * sampler.span(), sampler.span());
    zeros = new Iq(sampler.span());
    cursor.step = factor;
    cursor.frequency = cyclesPerSample;
    cursor.interpolating = true;
  }

  /** The inputs that an output waits for, at most. */
  int delay() {
    return RUN * factor + sampler.reach();
  }

  /** Replaces {@code count} samples by their outputs, and returns how many those are. */
  int process(Iq samples, int count, boolean last) {
    history.append(samples, 0, count);
    long end = history.end();
    if (last) {
      history.append(zeros, 0, zeros.length());
    }
    int made = 0;
    while (cursor.sample < end && cursor.sample + delay() <= history.end()) {
      int wanted = (int) Math.min(RUN, (end - cursor.sample + factor - 1) / factor);
      sampler.read(history, cursor, factor, run, RUN);
      run.copyTo(0, samples, made, wanted);
      made += wanted;
      cursor.move(RUN);
    }
    return made;
  }
}
