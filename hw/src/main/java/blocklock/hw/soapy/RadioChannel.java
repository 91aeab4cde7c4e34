package blocklock.hw.soapy;

import blocklock.hw.BadInputException;
import blocklock.hw.Quantities;
import blocklock.hw.RadioSettings;
import blocklock.hw.Range;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;

/** One channel of an open radio, in one direction, set up as asked. Any thread may tune it. */
final class RadioChannel {
  /** An RTL-SDR's converter runs at 28.8 MHz, and direct sampling hears its first two zones. */
  private static final Range DIRECT_SAMPLING_HZ = new Range(0, 28.8e6, 0);

  private static final double B2XX_FASTEST_HZ = 61.44e6;

  /** Synthesizers round by some hertz. Beyond a crystal's own error, a radio is somewhere else. */
  private static final double TUNING_TOLERANCE = 10e-6;

  /** What a driver that keeps whole hertz can lose, with a margin for the crystal's correction. */
  private static final double ROUNDING_HZ = 1.01;

  /** How much of the rate a filter should pass when the signal is not known; a HackRF's choice. */
  private static final double USUAL_WIDTH = 0.75;

  /** A filter is named for its signal, as 1.536 MHz is for DAB, whose carriers span 1.537. */
  private static final double FILTER_TOLERANCE = 0.98;

  final SoapyApi api;
  final Pointer device;
  final int direction;
  final long channel;
  final String description;
  final Driver driver;
  final Capabilities offered;
  final double rateHz;

  private final Results results;
  private final Tuner tuner;
  private final RadioGain gain;
  private volatile OptionalDouble frequencyHz = OptionalDouble.empty();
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
    driver = Driver.of(results.string(api.getDriverKey(device)));
    requireChannel();
    // First, as a setting can change what is on offer.
    writeSettings(asked, warnings);
    Capabilities stated = Capabilities.of(api, device, direction, channel);
    offered = samplesDirectly() ? stated.withFrequencies(DIRECT_SAMPLING_HZ) : stated;
    rateHz = setRate(asked, warnings);
    setFrontEnd(asked);
    tuner = new Tuner(api, device, direction, channel, asked.ppm());
    gain = new RadioGain(api, device, direction, channel, offered, driver);
    tuneFirst(asked, warnings);
    gain.apply(asked, warnings);
  }

  /** Never empty. It is kept in this form so that asking for it allocates nothing. */
  OptionalDouble frequencyHz() {
    return frequencyHz;
  }

  OptionalDouble gainDb() {
    return gain.decibels();
  }

  synchronized void setFrequencyHz(double hertz) throws IOException {
    requireOpen();
    Range.require(offered.frequenciesHz(), "frequency", hertz, Quantities::formatHertz);
    tuner.tune(hertz);
    frequencyHz = OptionalDouble.of(tuner.frequencyHz());
  }

  synchronized void setGainDb(double decibels) throws IOException {
    requireOpen();
    gain.set(decibels);
  }

  synchronized void streamStarted() throws IOException {
    gain.streamStarted();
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

  /**
   * Drivers ignore keys and values that they do not know, but some know more than they list. They
   * take any word but "true" for off.
   */
  private void writeSettings(RadioSettings asked, Consumer<String> warnings) throws IOException {
    if (asked.deviceSettings().isEmpty()) {
      return;
    }
    List<Setting> known = results.settings(n -> api.getSettingInfo(device, n));
    for (String key : asked.deviceSettings().keySet()) {
      String value = String.valueOf(asked.deviceSettings().get(key));
      Optional<Setting> listed = known.stream().filter(each -> each.key().equals(key)).findFirst();
      if (listed.isEmpty()) {
        warnings.accept(notOffered("setting", key, known.stream().map(Setting::key).toList()));
      } else if (listed.get().isSwitch()) {
        value = String.valueOf(asked.isOn(key));
      } else if (!listed.get().options().isEmpty() && !listed.get().options().contains(value)) {
        warnings.accept(notOffered(key, value, listed.get().options()));
      }
      api.writeSetting(device, key, value);
      results.check("set " + key + "=" + value);
    }
  }

  private boolean samplesDirectly() {
    return driver == Driver.RTL_SDR
        && results.string(api.readSetting(device, "direct_samp")).matches("[1-9]");
  }

  private double setRate(RadioSettings asked, Consumer<String> warnings) throws IOException {
    Double said = asked.rateHz();
    Double requested = said;
    if (said == null && asked.wantedRateHz() != null) {
      requested = rateFor(asked.wantedRateHz());
    }
    if (driver == Driver.AIRSPY) {
      // Even its default is a rate that only some models have.
      double echo = api.getSampleRate(device, direction, channel);
      requested = Range.pick(offered.ratesHz(), requested == null ? echo : requested);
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
      warnIfChanged(said == null ? requested : said, actual, Quantities::formatRate, warnings);
    }
    return actual;
  }

  /** The wanted rate if the radio has it, and otherwise the lowest above it. */
  private double rateFor(double wantedHz) {
    if (driver == Driver.USRP_B2XX && wantedHz <= B2XX_FASTEST_HZ) {
      // Only trying tells: with master_clock_rate among its arguments, it keeps its clock.
      api.setSampleRate(device, direction, channel, wantedHz);
      if (Math.abs(api.getSampleRate(device, direction, channel) - wantedHz) < 1) {
        return wantedHz;
      }
    }
    return Range.pick(offered.ratesHz(), wantedHz);
  }

  private void setFrontEnd(RadioSettings asked) throws IOException {
    if (asked.antenna() != null) {
      api.setAntenna(
          device, direction, channel, named("antenna", asked.antenna(), offered.antennas()));
      results.check("choose the antenna");
    }
    if (asked.bandwidthHz() != null) {
      setBandwidth(asked.bandwidthHz());
    } else {
      widenFilter(asked.signalWidthHz() == null ? USUAL_WIDTH * rateHz : asked.signalWidthHz());
    }
  }

  /** Drivers round their filter down from the rate: SDRplay's gives 600 kHz at 1 MS/s. */
  private void widenFilter(double signalWidthHz) throws IOException {
    double neededHz = FILTER_TOLERANCE * Math.min(signalWidthHz, rateHz);
    double presentHz = api.getBandwidth(device, direction, channel);
    if (presentHz > 0 && presentHz < neededHz && !offered.bandwidthsHz().isEmpty()) {
      setBandwidth(Math.max(presentHz, Range.pick(offered.bandwidthsHz(), neededHz)));
    }
  }

  private void setBandwidth(double hertz) throws IOException {
    api.setBandwidth(device, direction, channel, hertz);
    results.check("set the bandwidth");
  }

  private void tuneFirst(RadioSettings asked, Consumer<String> warnings) throws IOException {
    Double wantedHz = asked.frequencyHz();
    if (wantedHz == null) {
      frequencyHz = OptionalDouble.of(tuner.frequencyHz());
      warnings.accept(
          "no --freq: the radio stays at " + Quantities.formatHertz(frequencyHz.getAsDouble()));
      return;
    }
    setFrequencyHz(wantedHz);
    double actualHz = frequencyHz.getAsDouble();
    double toleranceHz = Math.max(ROUNDING_HZ, TUNING_TOLERANCE * wantedHz);
    // A stock Pluto advertises 70 MHz and up, and below 325 MHz stays where it was.
    if (direction == SoapyApi.TX && !(Math.abs(actualHz - wantedHz) <= toleranceHz)) {
      throw new BadInputException(
          "asked the radio for %s, but it is at %s, so nothing was sent: choose a --freq that it reaches"
              .formatted(Quantities.formatHertz(wantedHz), Quantities.formatHertz(actualHz)));
    }
    warnIfChanged(wantedHz, actualHz, Quantities::formatHertz, warnings);
  }

  /** The driver's spelling of a name given in any letter case. */
  static String named(String kind, String name, Collection<String> known) throws BadInputException {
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
    if (Math.abs(actual - asked) > ROUNDING_HZ) {
      warnings.accept(
          "asked the radio for %s and got %s, which is used"
              .formatted(withUnit.apply(asked), withUnit.apply(actual)));
    }
  }
}
