package blocklock.hw.soapy;

import blocklock.hw.Range;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What one channel of a radio offers in one direction.
 *
 * @param agc whether it can set its own gain
 * @param ppm whether its driver can correct the crystal's error
 */
public record Capabilities(
    List<Range> frequenciesHz,
    List<Range> ratesHz,
    List<Range> bandwidthsHz,
    Range gainDb,
    Map<String, Range> namedGainsDb,
    List<String> antennas,
    boolean agc,
    boolean ppm) {

  static Capabilities of(SoapyApi api, Pointer device, int direction, long channel)
      throws IOException {
    Results results = new Results(api);
    Map<String, Range> gains = new LinkedHashMap<>();
    for (String name : results.strings(n -> api.listGains(device, direction, channel, n))) {
      gains.put(name, range(api.getGainElementRange(device, direction, channel, name)));
    }
    return new Capabilities(
        results.ranges(n -> api.getFrequencyRange(device, direction, channel, n)),
        results.ranges(n -> api.getSampleRateRange(device, direction, channel, n)),
        results.ranges(n -> api.getBandwidthRange(device, direction, channel, n)),
        range(api.getGainRange(device, direction, channel)),
        gains,
        results.strings(n -> api.listAntennas(device, direction, channel, n)),
        api.hasGainMode(device, direction, channel) != 0,
        api.hasFrequencyCorrection(device, direction, channel) != 0);
  }

  Capabilities withFrequencies(Range hertz) {
    return new Capabilities(
        List.of(hertz), ratesHz, bandwidthsHz, gainDb, namedGainsDb, antennas, agc, ppm);
  }

  private static Range range(SoapyApi.NativeRange range) {
    return new Range(range.minimum, range.maximum, range.step);
  }
}
