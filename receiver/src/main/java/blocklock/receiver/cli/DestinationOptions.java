package blocklock.receiver.cli;

import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSink;
import blocklock.hw.file.RecordingHeader;
import blocklock.hw.file.Recordings;
import java.io.IOException;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Where a command's samples go. */
final class DestinationOptions {
  @Parameters(
      index = "0",
      paramLabel = "DEST",
      description = "A SigMF name, a raw file such as a.cs16, or - for standard output.")
  String name = "";

  @Option(
      names = "--rate",
      paramLabel = "HZ",
      converter = HertzConverter.class,
      description = "Sample rate. Default: the waveform's, or twice that with shaped pulses.")
  @Nullable Double rateHz;

  @Option(
      names = "--freq",
      paramLabel = "HZ",
      converter = HertzConverter.class,
      description = "Centre frequency, for SigMF metadata.")
  @Nullable Double frequencyHz;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "cf32, cf64, cs16, cs8, cu8 or a SigMF datatype. Default: by name, else cf32.")
  @Nullable String format;

  /** The rate at which samples must be made. */
  double rateHz(double preferredHz) {
    return rateHz == null ? preferredHz : rateHz;
  }

  boolean isStandardOutput() {
    return name.equals("-");
  }

  /** Whether samples may be cut off at full scale. Only floats are known to be safe. */
  boolean clips() {
    String extension = name.replaceFirst("(?s)^.*\\.(?=[^./]*$)|^.*", "").toLowerCase(Locale.ROOT);
    return chosenFormat()
        .or(() -> SampleFormat.find(extension))
        .map(SampleFormat::clips)
        .orElse(!extension.isEmpty() && !extension.startsWith("sigmf"));
  }

  SampleSink open(double sampleRateHz, String description, boolean overwrite) throws IOException {
    if (chosenFormat().filter(SampleFormat::real).isPresent()) {
      Failures.warn("a real format keeps I alone; put the signal above 0 Hz with --cfo");
    }
    RecordingHeader header =
        new RecordingHeader(
            OptionalDouble.of(sampleRateHz),
            frequencyHz == null ? OptionalDouble.empty() : OptionalDouble.of(frequencyHz),
            Optional.empty(),
            "",
            description);
    return Recordings.create(name, chosenFormat(), header, overwrite);
  }

  private Optional<SampleFormat> chosenFormat() {
    return Optional.ofNullable(format).map(SampleFormat::parse);
  }
}
