package blocklock.hw.file;

import java.time.Instant;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * What a SigMF recording says of itself. Empty values and texts are left out.
 *
 * @param time of the first sample
 * @param waveform a JSON object that says what the samples carry
 */
public record RecordingHeader(
    OptionalDouble rateHz,
    OptionalDouble frequencyHz,
    Optional<Instant> time,
    String hardware,
    String description,
    String waveform) {

  /** For a recording that does not say what it carries. */
  public RecordingHeader(
      OptionalDouble rateHz,
      OptionalDouble frequencyHz,
      Optional<Instant> time,
      String hardware,
      String description) {
    this(rateHz, frequencyHz, time, hardware, description, "");
  }

  /** For samples that no radio took. */
  public static RecordingHeader of(double rateHz, String description) {
    return new RecordingHeader(
        OptionalDouble.of(rateHz), OptionalDouble.empty(), Optional.empty(), "", description);
  }
}
