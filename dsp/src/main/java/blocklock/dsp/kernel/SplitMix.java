package blocklock.dsp.kernel;

/**
 * The SplitMix64 generator (Steele, Lea and Flood, 2014) as a pure function, so that any word of a
 * stream can be had at once, on any thread.
 */
public final class SplitMix {
  private SplitMix() {}

  /** Word {@code index} of the stream that {@code seed} starts. A word is a good seed too. */
  public static long word(long seed, long index) {
    long z = seed + (index + 1) * 0x9E3779B97F4A7C15L;
    z = (z ^ z >>> 30) * 0xBF58476D1CE4E5B9L;
    z = (z ^ z >>> 27) * 0x94D049BB133111EBL;
    return z ^ z >>> 31;
  }
}
