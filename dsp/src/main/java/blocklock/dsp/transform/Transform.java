package blocklock.dsp.transform;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Multitone;
import blocklock.dsp.waveform.Waveform;

/** Turns the samples about a block into its spectrum, unscaled. It belongs to one thread. */
public interface Transform {
  /** The bins of a spectrum. */
  int size();

  /** The samples that it takes for a block. */
  int length();

  /** How many of them lie before the block's body. */
  default int lead() {
    return 0;
  }

  /**
   * Says how long after the body's start the paths lie on average. Only a transform with a pulse
   * has use for it, and the spectrum's phases stay those of the body.
   */
  default void setDelay(double samples) {}

  /**
   * The same, from the channel's response in each bin.
   *
   * @param noise in a bin; infinite while the response is too unsure to fit any filter to
   */
  default void follow(Iq response, double noise) {}

  /** The transform of a waveform, for samples at its own rate. */
  static Transform of(Waveform waveform) {
    Multitone bank = waveform.multitone();
    return bank == null ? GuardTransform.of(waveform) : new AnalysisBank(waveform, bank);
  }

  /** The same at a multiple of that rate, whose bins are then weighted by {@code gate}. */
  static Transform oversampled(Waveform waveform, int factor, float[] gate) {
    return factor == 1 ? of(waveform) : GuardTransform.oversampled(waveform, factor, gate);
  }

  /**
   * Transforms one block.
   *
   * @param body where in {@code samples} the block starts, after any prefix
   */
  void apply(Iq samples, int body, Iq spectrum);
}
