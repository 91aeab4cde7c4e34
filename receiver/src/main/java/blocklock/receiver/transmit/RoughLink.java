package blocklock.receiver.transmit;

import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.waveform.Waveform;

/** What two cheap radios in a room would do to a signal. */
public final class RoughLink {
  private RoughLink() {}

  /** The receiving radio's rate: for shaped pulses, no whole multiple of the waveform's. */
  public static double rateHz(Waveform waveform) {
    return waveform.rate() * (waveform.shaped() ? 2.4 : 1);
  }

  public static Impairments of(Waveform waveform, double rateHz) {
    int guard = waveform.toleratedSpread();
    var training = waveform.superimposedTraining();
    double spacingHz = waveform.rate() / waveform.blockSize();
    // With no pulse shape a single carrier fills its band, and has no signal between its samples.
    boolean bandLimited = waveform.shaped() || !waveform.carriers().isEmpty();
    return Impairments.builder()
        .drawnTaps(Math.min(training == null ? 4 : training.taps(), guard + 1))
        .snrDb(8 + 3 * waveform.constellation().bitsPerSymbol())
        .cfoHz(bandLimited ? 0.0123 * waveform.rate() : 0.31 * spacingHz)
        .clockPpm(bandLimited ? 40 : 0)
        .dopplerHz(5e-5 * spacingHz)
        .linewidthHz(1e-5 * spacingHz)
        .dc(0.2, -0.1)
        .amplitude(0.15)
        .leadSamples((long) (0.05 * Math.min(rateHz, 4e6)))
        .build();
  }
}
