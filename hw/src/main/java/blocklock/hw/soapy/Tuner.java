package blocklock.hw.soapy;

import blocklock.hw.Quantities;
import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import java.io.IOException;

/** Tunes a channel to true frequencies, given the error of the radio's crystal. */
final class Tuner {
  /**
   * RTL-SDR and SDRplay list their correction, in ppm, as a part of the frequency. SoapySDR then
   * overwrites it at each tuning with the hertz that are left over, and adds it to the read-back.
   */
  private static final String CORRECTION = "CORR";

  private final SoapyApi api;
  private final Pointer device;
  private final int direction;
  private final long channel;
  private final Results results;
  private final boolean listsCorrection;

  /** The true frequency over the driver's, for the error that the driver does not correct. */
  private final double crystalRatio;

  Tuner(SoapyApi api, Pointer device, int direction, long channel, double ppm) throws IOException {
    this.api = api;
    this.device = device;
    this.direction = direction;
    this.channel = channel;
    results = new Results(api);
    listsCorrection =
        results
            .strings(n -> api.listFrequencies(device, direction, channel, n))
            .contains(CORRECTION);
    double correctedPpm = 0;
    if (ppm != 0 && api.hasFrequencyCorrection(device, direction, channel) != 0) {
      api.setFrequencyCorrection(device, direction, channel, ppm);
      results.check("set the frequency correction");
      // An RTL-SDR drops the fraction.
      correctedPpm = listsCorrection ? correctionPpm() : ppm;
    }
    crystalRatio = 1 + (ppm - correctedPpm) * 1e-6;
  }

  void tune(double hertz) throws IOException {
    try (Memory arguments = new Memory(Results.KWARGS_BYTES)) {
      arguments.clear();
      if (listsCorrection) {
        api.SoapySDRKwargs_set(arguments, CORRECTION, "IGNORE");
      }
      api.setFrequency(device, direction, channel, hertz / crystalRatio, arguments);
      api.SoapySDRKwargs_clear(arguments);
    }
    results.check("tune to " + Quantities.formatHertz(hertz));
  }

  /** Where the driver says that the radio is. */
  double frequencyHz() {
    return (api.getFrequency(device, direction, channel) - correctionPpm()) * crystalRatio;
  }

  private double correctionPpm() {
    return listsCorrection ? api.getFrequencyComponent(device, direction, channel, CORRECTION) : 0;
  }
}
