package blocklock.hw.file;

import blocklock.hw.SampleFormat;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * What the user says of a recording. It beats the header, which beats the name.
 *
 * @param startSeconds how much to skip; time lost in gaps does not count
 * @param fallbackRateHz turns {@code startSeconds} into samples when no rate is known
 * @param channel which of the interleaved channels to read, from 0
 * @param checksum whether to verify a SigMF recording's SHA-512 before reading it
 */
public record RecordingOptions(
    Optional<SampleFormat> format,
    OptionalDouble rateHz,
    OptionalDouble frequencyHz,
    double startSeconds,
    OptionalDouble fallbackRateHz,
    int channel,
    boolean checksum) {

  /** Leaves everything to the recording. */
  public static final RecordingOptions DEFAULTS =
      new RecordingOptions(
          Optional.empty(),
          OptionalDouble.empty(),
          OptionalDouble.empty(),
          0,
          OptionalDouble.empty(),
          0,
          false);

  public RecordingOptions {
    if (rateHz.isPresent() && !Clues.isRate(rateHz.getAsDouble())) {
      throw new IllegalArgumentException("--rate must be above 0 and at most 1e12, such as 2.048M");
    }
    if (!(startSeconds >= 0 && Double.isFinite(startSeconds))) {
      throw new IllegalArgumentException("--start must be a number of seconds, 0 or more");
    }
    if (channel < 0) {
      throw new IllegalArgumentException("--channel counts from 0");
    }
  }

  public RecordingOptions withFormat(SampleFormat given) {
    return new RecordingOptions(
        Optional.of(given), rateHz, frequencyHz, startSeconds, fallbackRateHz, channel, checksum);
  }
}
