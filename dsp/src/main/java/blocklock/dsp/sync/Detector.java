package blocklock.dsp.sync;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform;

/** Tests whether samples hold blocks of a waveform, at O(1) work a sample. */
public interface Detector {
  static Detector of(Waveform waveform) {
    return waveform.multitone() == null
        ? new GuardDetector(waveform)
        : new MultitoneCorrelator(waveform);
  }

  /**
   * Minus the logarithm of the chance that anything else would look this much like the waveform.
   */
  double significance(Iq samples, int count);

  /** Where the last test found that a cycle starts, to within the channel's spread. */
  int start();

  /** The carrier offset that it found, in carrier spacings, modulo one; 0 with zero padding. */
  double offsetCarriers();

  /** The share of the power that it showed to be signal, or less where paths spread. */
  double signalShare();
}
