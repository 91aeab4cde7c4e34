package blocklock.hw;

import java.io.Closeable;
import java.io.IOException;

/** Takes complex samples, with full scale at 1. Closing it delivers all that was written. */
public interface SampleSink extends Closeable {
  /** Writes {@code count} samples from index {@code from}, without allocating. */
  void write(float[] re, float[] im, int from, int count) throws IOException;

  /** Hands on what is buffered, so that a reader at the far end of a pipe sees it now. */
  default void flush() throws IOException {}
}
