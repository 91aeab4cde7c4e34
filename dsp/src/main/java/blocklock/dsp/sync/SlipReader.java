package blocklock.dsp.sync;

import static blocklock.dsp.kernel.Kernels.SAMPLES;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Sampler;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.SampleKernels;
import blocklock.dsp.waveform.BlockLayout;

/**
 * Follows a small clock error in OFDM without an interpolator. The window is read at the nearest
 * whole sample, which now and then skips or repeats one, and the fraction left over is a phase
 * slope across the carriers. What the clock slips within one window would make the carriers
 * interfere, and is taken out to first order.
 */
final class SlipReader {
  /** The slip from a window's middle to its end, in samples, that leaves errors under -50 dB. */
  private static final double HARMLESS_SLIP = 0.0035;

  /** The same once the first order is out, which takes 21 dB off them. */
  private static final double MOST_SLIP = 0.04;

  private static final int MARGIN = SampleKernels.DERIVATIVE_REACH;

  private final int size;
  private final int lead;
  private final float[] radians;
  private final float[] fromMiddle;
  private final Iq wide;
  private float fraction;

  /** For windows of {@code length} samples, of which {@code lead} come before the body. */
  SlipReader(int size, int lead, int length) {
    this.size = size;
    this.lead = lead;
    radians = new float[size];
    for (int bin = 0; bin < size; bin++) {
      radians[bin] = (float) (2 * Math.PI * BlockLayout.carrier(bin, size) / size);
    }
    fromMiddle = new float[length];
    for (int i = 0; i < length; i++) {
      fromMiddle[i] = (float) (i - lead - size / 2.0);
    }
    wide = new Iq(length + 2 * MARGIN);
  }

  boolean suits(Cursor body) {
    return body.interpolating && Math.abs(body.step - 1) * size / 2 < MOST_SLIP;
  }

  /** Reads the window about {@code body}, and leaves {@code reading} at its first sample. */
  void read(History history, Sampler sampler, Cursor body, Cursor reading, Iq window) {
    double drift = body.step - 1;
    double exact = body.fraction + drift * size / 2;
    long whole = Math.round(exact);
    fraction = (float) (exact - (double) whole);
    int margin = Math.abs(drift) * size / 2 < HARMLESS_SLIP ? 0 : MARGIN;
    long offset = whole - lead - margin;
    reading.sample = body.sample + offset;
    reading.fraction = 0;
    reading.step = 1;
    reading.frequency = body.frequency;
    reading.phase = body.phase + body.frequency * ((double) offset - body.fraction);
    reading.interpolating = false;
    sampler.read(history, reading, 1, margin == 0 ? window : wide, window.length() + 2 * margin);
    if (margin > 0) {
      SAMPLES.stretch(wide, fromMiddle, (float) drift, window, 0, window.length());
      reading.move(margin);
    }
  }

  /** Moves the spectrum of that window by the fraction of a sample that was left. */
  void align(Iq spectrum) {
    SPECTRA.turn(spectrum, radians, fraction, 0, size);
  }
}
