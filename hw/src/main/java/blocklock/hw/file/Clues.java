package blocklock.hw.file;

import blocklock.hw.SampleFormat;
import java.util.Optional;
import java.util.OptionalDouble;

/** What a header or a name tells of the samples. */
record Clues(Optional<SampleFormat> format, OptionalDouble rateHz, OptionalDouble frequencyHz) {
  static final Clues NONE =
      new Clues(Optional.empty(), OptionalDouble.empty(), OptionalDouble.empty());

  /** SigMF's limit on rates and frequencies. */
  static final double MAX_HERTZ = 1e12;

  /** Recorders write 0 for what they do not know; NaN stands for the same. */
  static Clues of(Optional<SampleFormat> format, double rateHz, double frequencyHz) {
    return new Clues(
        format,
        isRate(rateHz) ? OptionalDouble.of(rateHz) : OptionalDouble.empty(),
        isRate(Math.abs(frequencyHz)) ? OptionalDouble.of(frequencyHz) : OptionalDouble.empty());
  }

  static boolean isRate(double hertz) {
    return hertz > 0 && hertz <= MAX_HERTZ;
  }

  /** These clues, with {@code weaker} filling what they leave open. */
  Clues or(Clues weaker) {
    return new Clues(
        format.or(weaker::format),
        rateHz.isPresent() ? rateHz : weaker.rateHz,
        frequencyHz.isPresent() ? frequencyHz : weaker.frequencyHz);
  }
}
