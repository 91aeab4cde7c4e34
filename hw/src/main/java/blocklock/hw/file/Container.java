package blocklock.hw.file;

import blocklock.hw.DescribedSource.Provenance;
import java.io.IOException;
import java.util.Optional;

/** Knows where in its input the samples lie: in one or more runs of bytes. */
interface Container {
  /** What {@link #nextRun} returns after the last run. */
  long NO_MORE = -1;

  /** What the header says. */
  Clues clues();

  /** How many numbers, over all channels, each instant has; 0 if the header does not say. */
  int numbersPerFrame();

  /**
   * Moves the input from the end of a run to the start of the next.
   *
   * @param frameBytes the size of one sample of every channel
   * @return the run's claimed length in bytes, {@link ByteInput#ENDLESS} or {@link #NO_MORE}
   */
  long nextRun(int frameBytes) throws IOException;

  /** Goes back to before the first run. Not for streams. */
  void rewind();

  /** The share of the format's range that the samples span: a sixteenth, for 12 bits in 16. */
  default float fullScale() {
    return 1;
  }

  /** Whether Q comes before I. */
  default boolean swapsIq() {
    return false;
  }

  /** What the header says that the samples carry. */
  default Provenance provenance() {
    return Provenance.NONE;
  }

  /** Samples lost before the current run, counted as a source counts them. */
  default long lostBeforeRun() {
    return 0;
  }

  /** What was found wrong with the runs so far, and worked around. */
  default Optional<String> damage() {
    return Optional.empty();
  }
}
