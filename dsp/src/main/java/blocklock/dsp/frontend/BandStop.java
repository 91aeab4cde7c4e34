package blocklock.dsp.frontend;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;

/**
 * A filter of 257 taps and no phase, run by overlap-save, that is only in the way while it has a
 * band to stop. It waits for the samples that it needs, so switching it moves no sample in time.
 */
final class BandStop {
  private static final int SIZE = 512;
  private static final int REACH = 128;
  private static final int HOP = SIZE - 2 * REACH;

  /** The most samples that it holds back. */
  static final int DELAY = HOP + REACH;

  /** Half of the way from pass band to -53 dB under a Hamming window, in cycles per sample. */
  private static final double HALF_TRANSITION = 1.65 / (2 * REACH);

  private final ImpulseBlanker next;
  private final Fft fft = Fft.of(SIZE);
  private final Iq input = new Iq(SIZE);
  private final Iq work = new Iq(SIZE);
  private final float[] response = new float[SIZE];
  private final Phasor phasor = new Phasor();
  private boolean stopping;

  /** The samples in {@code input}. The first {@code REACH} have been handed on already. */
  private int filled = REACH;

  BandStop(ImpulseBlanker next) {
    this.next = next;
  }

  /** Stops from {@code low} up to {@code high}, in cycles per sample. */
  void stop(double low, double high) {
    double width = high - low + 2 * HALF_TRANSITION;
    for (int tap = -REACH; tap <= REACH; tap++) {
      double window = 0.54 + 0.46 * phasor.set(tap / (2.0 * REACH)).re;
      double pass = tap == 0 ? width : phasor.set(width * tap / 2).im / (Math.PI * tap);
      phasor.set((low + high) / 2 * tap);
      work.set(tap & (SIZE - 1), window * pass * phasor.re, window * pass * phasor.im);
    }
    work.clear(REACH + 1, SIZE - 2 * REACH - 1);
    fft.forward(work, work);
    for (int bin = 0; bin < SIZE; bin++) {
      response[bin] = (1 - work.re[bin]) / SIZE;
    }
    stopping = true;
    next.allowForDelay(DELAY);
  }

  /** Lets everything pass from here on. */
  void open() {
    next.accept(input, REACH, filled - REACH);
    input.copyTo(filled - REACH, input, 0, REACH);
    filled = REACH;
    stopping = false;
    next.allowForDelay(0);
  }

  void accept(Iq samples, int from, int count) {
    if (!stopping) {
      int kept = Math.min(count, REACH);
      input.copyTo(kept, input, 0, REACH - kept);
      samples.copyTo(from + count - kept, input, REACH - kept, kept);
      next.accept(samples, from, count);
      return;
    }
    for (int end = from + count; from < end; ) {
      int run = Math.min(end - from, SIZE - filled);
      samples.copyTo(from, input, filled, run);
      from += run;
      filled += run;
      if (filled == SIZE) {
        filter(HOP);
      }
    }
  }

  /** Ends the stream, as if zeros followed. */
  void finish() {
    while (filled > REACH) {
      input.clear(filled, SIZE - filled);
      filter(Math.min(HOP, filled - REACH));
    }
  }

  private void filter(int count) {
    fft.forward(input, work);
    SPECTRA.scale(work, response, work, 0, SIZE);
    fft.inverse(work, work);
    next.accept(work, REACH, count);
    filled -= count;
    input.copyTo(count, input, 0, filled);
  }
}
