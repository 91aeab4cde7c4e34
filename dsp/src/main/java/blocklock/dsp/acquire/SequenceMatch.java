package blocklock.dsp.acquire;

/**
 * A known block that recurs in a stretch of samples.
 *
 * @param sequence which of the sequences that were looked for it holds
 * @param start the sample at which its first occurrence begins, after the guard, on the strongest
 *     path
 * @param period the samples from one occurrence to the next, by the transmitter's clock
 * @param offset its carrier offset, in carrier spacings
 * @param strength its mean correlation power, as a multiple of that at any other time
 */
public record SequenceMatch(
    int sequence, double start, double period, double offset, double strength) {

  public SequenceMatch later(double samples) {
    return new SequenceMatch(sequence, start + samples, period, offset, strength);
  }

  public SequenceMatch at(double newOffset) {
    return new SequenceMatch(sequence, start, period, newOffset, strength);
  }
}
