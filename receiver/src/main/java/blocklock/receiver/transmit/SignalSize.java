package blocklock.receiver.transmit;

import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** How much room a signal needs, in frequency and in level. */
public final class SignalSize {
  /** Five standard deviations of I or Q at unit power, passed once in 1.7 million. */
  private static final double GAUSSIAN_PEAK = 5 * Math.sqrt(0.5);

  /** What neighbouring symbols add to a strong one, through pulses and paths. */
  private static final double SPREAD_FROM_NEIGHBOURS = 2;

  private SignalSize() {}

  /** The width of the narrowest band about the centre that holds the signal. */
  public static double bandwidthHz(Waveform waveform) {
    int edge =
        waveform.carriers().stream()
            .mapToInt(range -> Math.max(-range.first(), range.last()))
            .max()
            .orElse(waveform.blockSize());
    double share = Math.min(1, (2.0 * edge + 1) / waveform.blockSize());
    // A pulse's slope also passes the images of any carriers that lie on it.
    boolean onSlope = share > 1 - waveform.rolloff();
    return waveform.rate() * (onSlope ? 1 + waveform.rolloff() : share);
  }

  /** An amplitude, of two digits, at which hardly a sample passes full scale. */
  public static double safeAmplitude(Waveform waveform, Impairments link, double sampleRate) {
    double fading = link.scatter() > 0 ? 2 : 1;
    double signal = Math.max(GAUSSIAN_PEAK, strongestSample(waveform) + SPREAD_FROM_NEIGHBOURS);
    double noisePower = sampleRate / waveform.rate() * Math.pow(10, -link.snrDb() / 10);
    double gainDb = Math.max(0, link.gainStepDb()) + Math.max(0, link.iqGainDb());
    double peak =
        Math.hypot(fading * signal, GAUSSIAN_PEAK * Math.sqrt(noisePower))
                * Math.pow(10, gainDb / 20)
            + Math.hypot(link.dcRe(), link.dcIm());
    return BigDecimal.valueOf(1 / peak).round(new MathContext(2, RoundingMode.DOWN)).doubleValue();
  }

  private static double strongestSample(Waveform waveform) {
    if (waveform.ofdm()) {
      return 0;
    }
    Constellation points = waveform.constellation();
    double corner = (points.levels() - 1) * points.halfSpacing();
    double cell = points == Constellation.BPSK ? corner : Math.sqrt(2) * corner;
    for (var pilot : waveform.pilots()) {
      cell = Math.max(cell, Math.hypot(pilot.re(), pilot.im()));
    }
    double gain = 1;
    for (float each : new BlockLayout(waveform).gains()) {
      gain = Math.max(gain, each);
    }
    return cell * gain;
  }
}
