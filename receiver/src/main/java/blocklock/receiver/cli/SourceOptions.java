package blocklock.receiver.cli;

import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSource;
import blocklock.hw.file.RecordingOptions;
import blocklock.hw.file.Recordings;
import java.io.IOException;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Where a command's samples come from. */
final class SourceOptions {
  @Parameters(
      index = "0",
      paramLabel = "SOURCE",
      description = "A recording, or - for standard input.")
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
      converter = HertzConverter.class,
      description = "Centre frequency, such as 222.064M.")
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

  /**
   * Opens the source. Its rate is empty if nothing gives one.
   *
   * @param wantedRateHz the rate that the caller will then assume
   */
  SampleSource open(OptionalDouble wantedRateHz) throws IOException {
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
