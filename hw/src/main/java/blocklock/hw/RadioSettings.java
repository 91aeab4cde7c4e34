package blocklock.hw;

import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What is asked of a radio. Null leaves a choice to the radio.
 *
 * @param rateHz the rate that the user asked for
 * @param wantedRateHz without {@code rateHz}: this rate if offered, else the lowest above it
 * @param namedGainsDb gains of single stages, set after the overall gain
 * @param agc whether automatic gain was asked for; a receiver given no gain uses it anyway
 * @param ppm how fast the radio's crystal runs, in parts per million
 * @param deviceSettings the driver's own switches, such as {@code biastee}
 * @param streamArguments the driver's own arguments for the stream, such as {@code bufflen}
 * @param ppmGiven whether {@code ppm} was asked for, so that even 0 replaces a server's own
 * @param signalWidthHz the band about the centre that the radio's filter must pass, where known
 */
public record RadioSettings(
    @Nullable Double rateHz,
    @Nullable Double wantedRateHz,
    @Nullable Double frequencyHz,
    @Nullable Double gainDb,
    Map<String, Double> namedGainsDb,
    boolean agc,
    @Nullable String antenna,
    @Nullable Double bandwidthHz,
    double ppm,
    int channel,
    Map<String, String> deviceSettings,
    Map<String, String> streamArguments,
    boolean ppmGiven,
    @Nullable Double signalWidthHz) {
  private static final int MOST_PPM = 1000;

  public RadioSettings {
    if (rateHz != null && !(rateHz > 0)) {
      throw new IllegalArgumentException("--rate must be above 0");
    }
    if (bandwidthHz != null && !(bandwidthHz > 0)) {
      throw new IllegalArgumentException("--bandwidth must be above 0");
    }
    if (!(Math.abs(ppm) <= MOST_PPM)) {
      throw new IllegalArgumentException("--ppm must be within " + MOST_PPM + " either way");
    }
    if (agc && gainDb != null) {
      throw new IllegalArgumentException("--agc and --gain both set the gain: give one of them");
    }
  }

  /** For a signal of unknown width, with a {@code ppm} of 0 taken as not given. */
  public RadioSettings(
      @Nullable Double rateHz,
      @Nullable Double wantedRateHz,
      @Nullable Double frequencyHz,
      @Nullable Double gainDb,
      Map<String, Double> namedGainsDb,
      boolean agc,
      @Nullable String antenna,
      @Nullable Double bandwidthHz,
      double ppm,
      int channel,
      Map<String, String> deviceSettings,
      Map<String, String> streamArguments) {
    this(
        rateHz,
        wantedRateHz,
        frequencyHz,
        gainDb,
        namedGainsDb,
        agc,
        antenna,
        bandwidthHz,
        ppm,
        channel,
        deviceSettings,
        streamArguments,
        ppm != 0,
        null);
  }

  /** A rate, a frequency and a gain, with the rest left to the radio. */
  public static RadioSettings of(
      @Nullable Double rateHz, @Nullable Double frequencyHz, @Nullable Double gainDb) {
    return new RadioSettings(
        rateHz, null, frequencyHz, gainDb, Map.of(), false, null, null, 0, 0, Map.of(), Map.of());
  }

  public boolean hasGain() {
    return gainDb != null || !namedGainsDb.isEmpty();
  }

  /**
   * Reads one of the device settings as a switch, in any usual spelling.
   *
   * @throws IllegalArgumentException if it says neither on nor off
   */
  public boolean isOn(String key) {
    String value = deviceSettings.getOrDefault(key, "false");
    return switch (value.strip().toLowerCase(Locale.ROOT)) {
      case "true", "1", "on", "yes" -> true;
      case "false", "0", "off", "no" -> false;
      default ->
          throw new IllegalArgumentException(
              "the setting %s is true or false, not '%s'".formatted(key, value));
    };
  }
}
