package blocklock.dsp.scan;

import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.Scheme;
import java.util.OptionalDouble;

/**
 * A block structure that a signal shows. Lengths are in the scanned samples, and need not be whole;
 * frequencies are in cycles a sample.
 *
 * @param confidence from 0 to 1: a score of how far the evidence exceeds what chance gives
 * @param contrast how well a prefix matches its block's end, or how much of the power padding lacks
 * @param carrierOffset empty if neither the guard nor the band's edges tell it
 * @param symbolRate of a single carrier with more than one sample a symbol
 */
public record Candidate(
    Guard guard,
    double period,
    double blockSize,
    double confidence,
    double contrast,
    double bandwidth,
    OptionalDouble carrierOffset,
    Scheme scheme,
    OptionalDouble symbolRate) {

  /** For when more is known than the samples tell. */
  public Candidate withScheme(Scheme known) {
    return new Candidate(
        guard,
        period,
        blockSize,
        confidence,
        contrast,
        bandwidth,
        carrierOffset,
        known,
        known == scheme ? symbolRate : OptionalDouble.empty());
  }

  /** For when a reception has told more of where the signal lies. */
  public Candidate withBand(double width, double offset) {
    return new Candidate(
        guard,
        period,
        blockSize,
        confidence,
        contrast,
        width,
        OptionalDouble.of(offset),
        scheme,
        symbolRate);
  }

  public double guardLength() {
    return period - blockSize;
  }

  public int wholePeriod() {
    return (int) Math.round(period);
  }

  public int wholeBlockSize() {
    return (int) Math.round(blockSize);
  }

  /** What makes the whole numbers add up. */
  public int wholeGuardLength() {
    return Math.max(1, wholePeriod() - wholeBlockSize());
  }
}
