package blocklock.hw;

/** A source that can pass over samples without converting them, and in a file without reading. */
public interface SkippableSource extends SampleSource {
  /** Makes the next read begin {@code count} samples later. That many must be left. */
  void skip(long count);
}
