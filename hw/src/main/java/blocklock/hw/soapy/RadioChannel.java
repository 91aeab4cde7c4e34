package blocklock.hw.soapy;

import blocklock.hw.BadInputException;
import blocklock.hw.Quantities;
import blocklock.hw.RadioSettings;
import blocklock.hw.Range;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;

/** One channel of an open radio, in one direction, set up as asked. Any thread may tune it. */
final class RadioChannel {
  final SoapyApi api;
  final Pointer device;
  final int direction;
  final long channel;
  final String description;
  final Capabilities offered;
  final double rateHz;

  private final Results results;

  /** The true frequency over the driver's, where the driver cannot correct its own crystal. */
  private final double crystalRatio;

  private volatile double frequencyHz;
  private volatile OptionalDouble gainDb = OptionalDouble.empty();
  private boolean closed;

  static RadioChannel open(
      String arguments, int direction, RadioSettings settings, Consumer<String> warnings)
      throws IOException {
    SoapyApi api = SoapyLibrary.load(warnings);
    Pointer device = api.makeStrArgs(arguments);
    if (device == null) {
      throw new BadInputException(
          "cannot open the radio soapy:%s: %s\n'blocklock devices' lists the radios that are found."
              .formatted(arguments, api.lastError()));
    }
    try {
      return new RadioChannel(api, device, direction, settings, warnings);
    } catch (IOException | RuntimeException refused) {
      api.unmake(device);
      throw refused;
    }
  }

  private RadioChannel(
      SoapyApi api, Pointer device, int direction, RadioSettings asked, Consumer<String> warnings)
      throws IOException {
    this.api = api;
    this.device = device;
    this.direction = direction;
    channel = asked.channel();
    results = new Results(api);
    description = results.string(api.getHardwareKey(device)) + " through SoapySDR";
    requireChannel();
    // First, as a switch such as direct sampling changes what is on offer.
    writeSettings(asked.deviceSettings(), warnings);
    offered = Capabilities.of(api, device, direction, channel);
    crystalRatio = offered.ppm() ? 1 : 1 + asked.ppm() * 1e-6;
    rateHz = setRate(asked, warnings);
    setFrontEnd(asked);
    if (asked.frequencyHz() == null) {
      frequencyHz = api.getFrequency(device, direction, channel) * crystalRatio;
      warnings.accept("no --freq: the radio stays at " + Quantities.formatHertz(frequencyHz));
    } else {
      setFrequencyHz(asked.frequencyHz());
      warnIfChanged(asked.frequencyHz(), frequencyHz, Quantities::formatHertz, warnings);
    }
    setGains(asked);
  }

  double frequencyHz() {
    return frequencyHz;
  }

  OptionalDouble gainDb() {
    return gainDb;
  }

  synchronized void setFrequencyHz(double hertz) throws IOException {
    requireOpen();
    Range.require(offered.frequenciesHz(), "frequency", hertz, Quantities::formatHertz);
    api.setFrequency(device, direction, channel, hertz / crystalRatio, null);
    results.check("tune to " + Quantities.formatHertz(hertz));
    frequencyHz = api.getFrequency(device, direction, channel) * crystalRatio;
  }

  synchronized void setGainDb(double decibels) throws IOException {
    requireOpen();
    Range.require(List.of(offered.gainDb()), "gain", decibels, Range::decibels);
    setAutomaticGain(false);
    api.setGain(device, direction, channel, decibels);
    results.check("set the gain");
    gainDb = OptionalDouble.of(api.getGain(device, direction, channel));
  }

  synchronized void close() {
    if (!closed) {
      closed = true;
      api.unmake(device);
    }
  }

  private void requireOpen() throws IOException {
    if (closed) {
      throw new IOException(description + " is not connected");
    }
  }

  private void requireChannel() throws BadInputException {
    long channels = api.getNumChannels(device, direction);
    String verb = direction == SoapyApi.RX ? "receive" : "transmit";
    if (channels == 0) {
      throw new BadInputException(description + " cannot " + verb + ": choose another radio");
    }
    if (channel < 0 || channel >= channels) {
      throw new BadInputException(
          "there is no %s channel %d: this radio's last is %d"
              .formatted(verb, channel, channels - 1));
    }
  }

  /** Drivers ignore keys that they do not know, but some know more than they list. */
  private void writeSettings(Map<String, String> settings, Consumer<String> warnings)
      throws IOException {
    for (Map.Entry<String, String> setting : settings.entrySet()) {
      List<String> known = results.keys(n -> api.getSettingInfo(device, n));
      if (!known.contains(setting.getKey())) {
        warnings.accept(notOffered("setting", setting.getKey(), known));
      }
      api.writeSetting(device, setting.getKey(), setting.getValue());
      results.check("set " + setting);
    }
  }

  private double setRate(RadioSettings asked, Consumer<String> warnings) throws IOException {
    Double requested = asked.rateHz();
    if (requested == null && asked.wantedRateHz() != null) {
      requested = Range.pick(offered.ratesHz(), asked.wantedRateHz());
    }
    if (requested != null) {
      api.setSampleRate(device, direction, channel, requested);
      results.check(
          "set the rate to %s (this radio offers %s)"
              .formatted(
                  Quantities.formatRate(requested),
                  Range.describe(offered.ratesHz(), Quantities::formatRate)));
    }
    double actual = api.getSampleRate(device, direction, channel);
    if (!(actual > 0 && Double.isFinite(actual))) {
      throw new BadInputException(description + " has no sample rate: give another --rate");
    }
    if (requested != null) {
      warnIfChanged(requested, actual, Quantities::formatRate, warnings);
    }
    return actual;
  }

  private void setFrontEnd(RadioSettings asked) throws IOException {
    if (asked.antenna() != null) {
      api.setAntenna(
          device, direction, channel, named("antenna", asked.antenna(), offered.antennas()));
      results.check("choose the antenna");
    }
    if (asked.bandwidthHz() != null) {
      api.setBandwidth(device, direction, channel, asked.bandwidthHz());
      results.check("set the bandwidth");
    }
    if (asked.ppm() != 0 && offered.ppm()) {
      api.setFrequencyCorrection(device, direction, channel, asked.ppm());
      results.check("set the frequency correction");
    }
  }

  private void setGains(RadioSettings asked) throws IOException {
    if (asked.agc() && !offered.agc()) {
      throw new BadInputException(description + " has no automatic gain: use --gain");
    }
    boolean automatic = offered.agc() && (asked.agc() || !asked.hasGain());
    if (asked.gainDb() == null) {
      setAutomaticGain(automatic);
    } else {
      setGainDb(asked.gainDb());
    }
    for (Map.Entry<String, Double> gain : asked.namedGainsDb().entrySet()) {
      String name = named("gain", gain.getKey(), offered.namedGainsDb().keySet());
      Range range = Objects.requireNonNull(offered.namedGainsDb().get(name));
      Range.require(List.of(range), name + " gain", gain.getValue(), Range::decibels);
      api.setGainElement(device, direction, channel, name, gain.getValue());
      results.check("set the " + name + " gain");
    }
    gainDb =
        automatic
            ? OptionalDouble.empty()
            : OptionalDouble.of(api.getGain(device, direction, channel));
  }

  private void setAutomaticGain(boolean automatic) throws IOException {
    if (offered.agc()) {
      api.setGainMode(device, direction, channel, (byte) (automatic ? 1 : 0));
      results.check("set the gain mode");
    }
  }

  /** The driver's spelling of a name given in any letter case. */
  private static String named(String kind, String name, Collection<String> known)
      throws BadInputException {
    return known.stream()
        .filter(name::equalsIgnoreCase)
        .findFirst()
        .orElseThrow(() -> new BadInputException(notOffered(kind, name, known)));
  }

  private static String notOffered(String kind, String name, Collection<String> known) {
    return "this radio lists no %s '%s': it has %s"
        .formatted(kind, name, known.isEmpty() ? "none" : String.join(", ", known));
  }

  private static void warnIfChanged(
      double asked, double actual, DoubleFunction<String> withUnit, Consumer<String> warnings) {
    if (Math.abs(actual - asked) >= 1) {
      warnings.accept(
          "asked the radio for %s and got %s, which is used"
              .formatted(withUnit.apply(asked), withUnit.apply(actual)));
    }
  }
}
