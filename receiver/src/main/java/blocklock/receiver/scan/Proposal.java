package blocklock.receiver.scan;

import java.util.List;
import java.util.OptionalDouble;

/**
 * The flags with which {@code rx} may receive a candidate.
 *
 * @param waveform a standard or a built-in waveform
 * @param rateHz the stream's rate, or the one assumed where it has none
 * @param offsetHz empty for {@code rx}'s default
 */
public record Proposal(
    Kind kind, String waveform, List<String> overrides, double rateHz, OptionalDouble offsetHz) {
  /** What is received. */
  public enum Kind {
    STANDARD,
    BUILT_IN,
    /** The measured structure, set on a built-in waveform. */
    MEASURED
  }
}
