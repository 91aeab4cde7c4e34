package blocklock.hw.soapy;

import blocklock.hw.BadInputException;
import blocklock.hw.RadioSettings;
import blocklock.hw.Range;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** The gain of a channel. More is always louder, and what is reported has reached the radio. */
final class RadioGain {
  /** libhackrf rounds a receiver's stages down to these steps, and its driver does not say so. */
  private static final Map<String, Integer> HACKRF_STEPS_DB = Map.of("LNA", 8, "VGA", 2);

  private static final int HACKRF_LNA_DB = 40;
  private static final int HACKRF_AMP_DB = 14;

  /** Half of what the other two stages give, which is where the driver too turns it on. */
  private static final int HACKRF_AMP_FROM_DB = 51;

  private final SoapyApi api;
  private final Pointer device;
  private final int direction;
  private final long channel;
  private final Capabilities offered;
  private final Driver driver;
  private final Results results;
  private volatile OptionalDouble decibels = OptionalDouble.empty();

  RadioGain(
      SoapyApi api,
      Pointer device,
      int direction,
      long channel,
      Capabilities offered,
      Driver driver) {
    this.api = api;
    this.device = device;
    this.direction = direction;
    this.channel = channel;
    this.offered = offered;
    this.driver = driver;
    results = new Results(api);
  }

  /** Empty while the radio sets its own. */
  OptionalDouble decibels() {
    return decibels;
  }

  void apply(RadioSettings asked, Consumer<String> warnings) throws IOException {
    if (asked.agc() && !offered.agc()) {
      throw new BadInputException("this radio has no automatic gain: use --gain");
    }
    Map<String, Double> named = new LinkedHashMap<>();
    for (Map.Entry<String, Double> gain : asked.namedGainsDb().entrySet()) {
      String name = RadioChannel.named("gain", gain.getKey(), offered.namedGainsDb().keySet());
      Range range = Objects.requireNonNull(offered.namedGainsDb().get(name));
      Range.require(List.of(range), name + " gain", gain.getValue(), Range::decibels);
      named.put(name, gain.getValue());
    }
    boolean automatic = offered.agc() && (asked.agc() || !asked.hasGain());
    if (asked.gainDb() != null) {
      set(asked.gainDb());
    } else {
      setAutomatic(automatic);
      if (!automatic) {
        setStagesOtherThan(named, warnings);
      }
    }
    for (Map.Entry<String, Double> gain : named.entrySet()) {
      setStage(gain.getKey(), gain.getValue());
    }
    decibels = automatic ? OptionalDouble.empty() : OptionalDouble.of(read());
  }

  /** Sets the overall gain, and turns automatic gain off. */
  void set(double gainDb) throws IOException {
    Range.require(List.of(offered.gainDb()), "gain", gainDb, Range::decibels);
    setAutomatic(false);
    if (isHackRfReceiver()) {
      shareOutOnHackRf(gainDb);
    } else {
      api.setGain(device, direction, channel, mirroredIfReduction(gainDb));
      results.check("set the gain");
    }
    decibels = OptionalDouble.of(read());
  }

  /** Debian's HackRF driver switches the amplifier only while the stream runs. */
  void streamStarted() throws IOException {
    if (driver == Driver.HACKRF) {
      setStage("AMP", api.getGainElement(device, direction, channel, "AMP"));
    }
  }

  /**
   * A stage that is never written keeps whatever the radio had, and on a HackRF that transmits this
   * is full gain.
   */
  private void setStagesOtherThan(Map<String, Double> named, Consumer<String> warnings)
      throws IOException {
    for (Map.Entry<String, Range> stage : offered.namedGainsDb().entrySet()) {
      String name = stage.getKey();
      if (named.containsKey(name)) {
        continue;
      }
      if (direction == SoapyApi.TX) {
        double lowest = stage.getValue().minimum();
        setStage(name, lowest);
        warnings.accept(
            "no gain is given for %s, so it is set to its lowest, %s"
                .formatted(name, Range.decibels(lowest)));
      } else if (driver.echoesGains()) {
        setStage(name, api.getGainElement(device, direction, channel, name));
      }
    }
  }

  /** The driver's own shares miss the steps, and near the top they pass the VGA's range. */
  private void shareOutOnHackRf(double gainDb) throws IOException {
    double amp = gainDb > HACKRF_AMP_FROM_DB ? HACKRF_AMP_DB : 0;
    double lna = onStep("LNA", Math.min(HACKRF_LNA_DB, (gainDb - amp) * 2 / 3));
    setStage("AMP", amp);
    setStage("LNA", lna);
    setStage("VGA", gainDb - amp - lna);
  }

  private void setStage(String name, double gainDb) throws IOException {
    api.setGainElement(device, direction, channel, name, onStep(name, gainDb));
    results.check("set the " + name + " gain");
  }

  private double onStep(String name, double gainDb) {
    int step = HACKRF_STEPS_DB.getOrDefault(name, 1);
    return isHackRfReceiver() ? Math.floor(gainDb / step) * step : gainDb;
  }

  private boolean isHackRfReceiver() {
    return driver == Driver.HACKRF && direction == SoapyApi.RX;
  }

  private double read() {
    return mirroredIfReduction(api.getGain(device, direction, channel));
  }

  /** SDRplay's stages, IFGR and RFGR, are gain reductions, and so is their sum. */
  private double mirroredIfReduction(double gainDb) {
    Range range = offered.gainDb();
    return offered.namedGainsDb().containsKey("IFGR")
        ? range.minimum() + range.maximum() - gainDb
        : gainDb;
  }

  private void setAutomatic(boolean automatic) throws IOException {
    if (offered.agc()) {
      api.setGainMode(device, direction, channel, (byte) (automatic ? 1 : 0));
      results.check("set the gain mode");
    }
  }
}
