package blocklock.receiver.cli;

import blocklock.hw.RadioSettings;
import blocklock.hw.ReconnectingSource;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSource;
import blocklock.hw.file.RecordingOptions;
import blocklock.hw.file.Recordings;
import blocklock.hw.net.RtlTcpSource;
import blocklock.hw.net.ZmqSource;
import blocklock.hw.soapy.SoapySource;
import java.io.IOException;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Where a command's samples come from. */
final class SourceOptions {
  @Parameters(
      index = "0",
      paramLabel = "SOURCE",
      description =
          "A recording; - for standard input; soapy:driver=rtlsdr; rtltcp://HOST:PORT;"
              + " zmq:tcp://HOST:PORT.")
  String name = "";

  @Option(
      names = "--rate",
      paramLabel = "HZ",
      converter = HertzConverter.class,
      description = "Sample rate, such as 2.048M. Default: the file's header, else its name.")
  @Nullable Double rateHz;

  @Option(
      names = "--freq",
      paramLabel = "HZ",
      converter = FrequencyConverter.class,
      description = "Centre frequency, such as 222.064M, or a Band III channel, such as 11D.")
  @Nullable Double frequencyHz;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "Of raw samples: cf32, cf64, cs16, cs8, cu8 or a SigMF datatype.")
  @Nullable String format;

  @Option(names = "--start", paramLabel = "SECONDS", description = "Skip this much of a recording.")
  double startSeconds;

  @Option(names = "--channel", paramLabel = "N", description = "Which channel to read. Default: 0.")
  int channel;

  @Option(names = "--checksum", description = "Verify a SigMF recording's SHA-512 first.")
  boolean checksum;

  @Option(names = "--reconnect", description = "Open a radio or a connection again when it fails.")
  boolean reconnect;

  @Mixin RadioOptions radio = new RadioOptions();

  /**
   * Opens the source. Its rate is empty if nothing gives one.
   *
   * @param wantedRateHz the rate that the caller will then assume, and that a radio is asked for
   */
  SampleSource open(OptionalDouble wantedRateHz) throws IOException {
    ReconnectingSource.Opener live = liveOpener(wantedRateHz);
    if (live == null) {
      radio.requireUnused(name);
      refuse(reconnect, "--reconnect");
      return openRecording(wantedRateHz);
    }
    refuse(startSeconds != 0, "--start");
    refuse(checksum, "--checksum");
    return reconnect ? ReconnectingSource.open(live, Failures::warn) : live.open(Failures::warn);
  }

  boolean isRadio() {
    return name.startsWith("soapy:") || name.startsWith("rtltcp:");
  }

  /** Null if the name is a recording's. */
  private ReconnectingSource.@Nullable Opener liveOpener(OptionalDouble wantedRateHz) {
    String address = name.substring(name.indexOf(':') + 1);
    Double wanted = wantedRateHz.isPresent() ? wantedRateHz.getAsDouble() : null;
    RadioSettings settings = radio.settings(rateHz, wanted, frequencyHz, channel);
    if (name.startsWith("zmq:")) {
      radio.requireUnused(name);
      refuse(channel != 0, "--channel");
      SampleFormat items = format == null ? SampleFormat.CF32 : SampleFormat.parse(format);
      return warnings -> new ZmqSource(address, items, optional(rateHz), optional(frequencyHz));
    }
    boolean soapy = name.startsWith("soapy:");
    if (!isRadio()) {
      return null;
    }
    refuse(format != null, "--format");
    return soapy
        ? warnings -> new SoapySource(address, settings, warnings)
        : warnings -> new RtlTcpSource(name, settings, warnings);
  }

  private void refuse(boolean given, String flag) {
    if (given) {
      throw new IllegalArgumentException(flag + " does not apply to " + name + ": leave it out");
    }
  }

  private SampleSource openRecording(OptionalDouble wantedRateHz) throws IOException {
    RecordingOptions options =
        new RecordingOptions(
            Optional.ofNullable(format).map(SampleFormat::parse),
            optional(rateHz),
            optional(frequencyHz),
            startSeconds,
            wantedRateHz,
            channel,
            checksum);
    return Recordings.open(name, options, Failures::warn, Failures::note);
  }

  private static OptionalDouble optional(@Nullable Double value) {
    return value == null ? OptionalDouble.empty() : OptionalDouble.of(value);
  }
}
