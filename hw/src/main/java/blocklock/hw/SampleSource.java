package blocklock.hw;

import java.io.Closeable;
import java.io.IOException;

/** A stream of complex samples. One thread reads; {@link #close} may come from any thread. */
public interface SampleSource extends Closeable {
  /** What {@link #read} returns after the last sample. */
  int END = -1;

  /** What {@link #lostBeforeLastRead} returns for a gap whose length is not known. */
  long UNKNOWN_LOSS = -1;

  StreamInfo info();

  /** Makes a live source flow. Called once, when the reader is ready for it. */
  default void start() throws IOException {}

  /**
   * Reads what is at hand, up to {@code max} samples, to the start of the arrays, with full scale
   * at 1. Waits only while there is nothing, and allocates nothing. No read spans a gap.
   *
   * @return the count, 0 if a short wait brought nothing, or {@link #END}
   * @throws IOException if the source has failed for good; the message names the cause
   */
  int read(float[] re, float[] im, int max) throws IOException;

  /** Samples missing just before those of the last read: 0, a count or {@link #UNKNOWN_LOSS}. */
  default long lostBeforeLastRead() {
    return 0;
  }
}
