package blocklock.receiver.cli;

import blocklock.hw.RadioSettings;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that set up a radio, to receive or to transmit. */
final class RadioOptions {
  @Option(
      names = "--gain",
      paramLabel = "DB",
      description = "A radio's overall gain. Default: automatic, or as rtl_tcp has it.")
  private @Nullable Double gainDb;

  @Option(
      names = "--named-gain",
      paramLabel = "NAME=DB",
      split = ",",
      description = "The gain of one stage, such as LNA=24.")
  private Map<String, Double> namedGainsDb = new LinkedHashMap<>();

  @Option(names = "--agc", description = "Let the radio set its own gain.")
  private boolean agc;

  @Option(names = "--antenna", paramLabel = "NAME", description = "The radio's antenna port.")
  private @Nullable String antenna;

  @Option(
      names = "--bandwidth",
      paramLabel = "HZ",
      converter = HertzConverter.class,
      description = "The width of the radio's analogue filter.")
  private @Nullable Double bandwidthHz;

  @Option(
      names = "--ppm",
      paramLabel = "PPM",
      description = "The radio's frequency correction: how fast its crystal runs.")
  private @Nullable Double ppm;

  @Option(
      names = "--setting",
      paramLabel = "KEY=VALUE",
      description = "A switch of the radio's driver, such as biastee=true.")
  private Map<String, String> deviceSettings = new LinkedHashMap<>();

  @Option(
      names = "--stream-arg",
      paramLabel = "KEY=VALUE",
      description = "An argument for the driver's stream, such as bufflen=65536.")
  private Map<String, String> streamArguments = new LinkedHashMap<>();

  private @Nullable Double signalWidthHz;

  /** Says what band about the centre the radio's filter must pass, unless --bandwidth is given. */
  void pass(double widthHz) {
    signalWidthHz = widthHz;
  }

  RadioSettings settings(
      @Nullable Double rateHz,
      @Nullable Double wantedRateHz,
      @Nullable Double frequencyHz,
      int channel) {
    return new RadioSettings(
        rateHz,
        wantedRateHz,
        frequencyHz,
        gainDb,
        namedGainsDb,
        agc,
        antenna,
        bandwidthHz,
        ppm == null ? 0 : ppm,
        channel,
        deviceSettings,
        streamArguments,
        ppm != null,
        signalWidthHz);
  }

  /** Refuses these flags where there is no radio for them to act on. */
  void requireUnused(String name) {
    boolean gain = gainDb != null || agc || !namedGainsDb.isEmpty();
    boolean frontEnd = antenna != null || bandwidthHz != null || (ppm != null && ppm != 0);
    if (gain || frontEnd || !deviceSettings.isEmpty() || !streamArguments.isEmpty()) {
      throw new IllegalArgumentException(
          name
              + " is no radio: leave out --gain, --named-gain, --agc, --antenna, --bandwidth,"
              + " --ppm, --setting and --stream-arg");
    }
  }
}
