package blocklock.dsp.sync;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Sampler;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.SampleKernels.Mixing;
import java.util.Arrays;

/**
 * Reads windows that are many blocks long without mixing and interpolating each sample many times.
 * It keeps the last window and reads only what the next adds. What the carrier's phase has been
 * corrected by since then comes off the spectrum, which is far shorter. When the loops have changed
 * anything else by enough to matter, it reads all again.
 */
final class OverlappingReads {
  /** In block samples. It leaves an error of -50 dB at the band's edge. */
  private static final double MOST_SLIP = 0.001;

  /** In turns a block. It leaves about as much. */
  private static final double MOST_TURNS = 0.002;

  /** The windows that the line has room for before it is moved back to its start. */
  private static final int ROOM = 3;

  private final Sampler sampler;
  private final int length;
  private final double period;
  private final Iq line;
  private final Iq fresh;
  private final Iq ones;

  /** The time, carrier and clock with which the window's first sample was read. */
  private final Cursor first = new Cursor();

  private final Cursor next = new Cursor();
  private final Mixing turn = new Mixing();
  private final Phasor phasor = new Phasor();
  private int start;
  private double gain = Double.NaN;
  private float dcRe;
  private float dcIm;

  OverlappingReads(Sampler sampler, int length, double period) {
    this.sampler = sampler;
    this.length = length;
    this.period = period;
    line = new Iq(ROOM * length);
    fresh = new Iq(length);
    ones = new Iq(length);
    Arrays.fill(ones.re, 1);
  }

  void forget() {
    gain = Double.NaN;
  }

  /** Where the window starts in the samples last returned. */
  int start() {
    return start;
  }

  /** Turns a spectrum of the window to the phase that was asked for. */
  void align(Iq spectrum) {
    SAMPLES.mix(spectrum, 0, ones, turn, spectrum, 0, spectrum.length());
  }

  /** Reads a window from {@code at} on, with a sampler that takes {@code dc} off. */
  Iq read(History history, Cursor at, Iq dc) {
    double moved = (at.sample - first.sample + at.fraction - first.fraction) / first.step;
    int whole = (int) Math.rint(moved);
    double slip = moved - whole + (at.step / first.step - 1) * length / 2;
    double turnsPerSample = (at.frequency - first.frequency) * at.step;
    boolean same = gain == sampler.gain() && dcRe == dc.re[0] && dcIm == dc.im[0];
    boolean near = Math.abs(slip) < MOST_SLIP && Math.abs(turnsPerSample) * period < MOST_TURNS;
    if (same && near && whole >= 0 && whole < length) {
      slide(history, whole);
      phasor.set(first.phase - at.phase - turnsPerSample * length / 2);
    } else {
      first.set(at);
      gain = sampler.gain();
      dcRe = dc.re[0];
      dcIm = dc.im[0];
      start = 0;
      sampler.read(history, at, at.step, line, length);
      phasor.set(0);
    }
    turn.gainRe = (float) phasor.re;
    turn.gainIm = (float) phasor.im;
    return line;
  }

  private void slide(History history, int count) {
    if (count > 0) {
      next.set(first);
      next.move(length);
      sampler.read(history, next, next.step, fresh, count);
      if (start + length + count > line.length()) {
        line.copyTo(start, line, 0, length);
        start = 0;
      }
      fresh.copyTo(0, line, start + length, count);
      start += count;
      first.move(count);
    }
  }
}
