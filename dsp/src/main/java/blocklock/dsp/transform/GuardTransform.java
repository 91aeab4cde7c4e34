package blocklock.dsp.transform;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform;
import org.jspecify.annotations.Nullable;

/**
 * The transform of a block that its guard makes circular. A prefix is dropped. Padding is added
 * onto the block's start for OFDM, and is part of the transform for a single carrier.
 */
public final class GuardTransform implements Transform {
  private final int size;
  private final int windowLength;
  private final @Nullable Fft fft;
  private final float @Nullable [] gate;
  private final Iq window;
  private int backOff;

  private GuardTransform(int size, int windowLength, boolean inTime, float @Nullable [] gate) {
    this.size = size;
    this.windowLength = windowLength;
    this.gate = gate;
    fft = inTime ? null : Fft.of(size);
    window = new Iq(windowLength);
  }

  /** For samples at the waveform's own rate. */
  public static GuardTransform of(Waveform waveform) {
    return new GuardTransform(waveform.spectrumBins(), windowLength(waveform), false, null);
  }

  /** For samples at a multiple of that rate, whose bins are then weighted by {@code gate}. */
  static GuardTransform oversampled(Waveform waveform, int factor, float[] gate) {
    return new GuardTransform(
        factor * waveform.spectrumBins(), factor * windowLength(waveform), false, gate);
  }

  /** Gives the cells as they were sent: carriers for OFDM, and samples for a single carrier. */
  public static GuardTransform toCells(Waveform waveform) {
    return new GuardTransform(waveform.blockSize(), windowLength(waveform), !waveform.ofdm(), null);
  }

  /** The samples that a block's spectrum is made from. */
  public static int windowLength(Waveform waveform) {
    return waveform.blockSize() + (waveform.cyclicPrefix() ? 0 : waveform.guardLengths().get(0));
  }

  /** Adds what lies past {@code size} onto the start, which makes a padded block circular. */
  public static void overlapAdd(Iq window, int length, int size) {
    for (int from = size; from < length; from += size) {
      SPECTRA.blend(window, 1, window, from, 1, 0, Math.min(size, length - from));
    }
  }

  /** Starts the window this far into the prefix. The spectrum's phases stay those of the body. */
  public void setBackOff(int samples) {
    backOff = samples;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public int length() {
    return windowLength;
  }

  @Override
  public void apply(Iq samples, int body, Iq spectrum) {
    Iq circular = samples;
    if (body != 0 || windowLength != size) {
      samples.copyTo(body, window, 0, windowLength - backOff);
      samples.copyTo(body - backOff, window, windowLength - backOff, backOff);
      overlapAdd(window, windowLength, size);
      circular = window;
    }
    if (fft == null) {
      circular.copyTo(0, spectrum, 0, size);
    } else {
      fft.forward(circular, spectrum);
    }
    if (gate != null) {
      SPECTRA.scale(spectrum, gate, spectrum, 0, size);
    }
  }
}
