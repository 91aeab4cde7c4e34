package blocklock.dsp.coding;

import blocklock.dsp.kernel.SplitMix;
import java.util.stream.IntStream;

/**
 * Spreads a frame's coded bits over all its blocks. The order is pseudo-random: under a regular
 * one, a frame taken some blocks late would still look like a code word.
 */
final class Interleaver {
  private Interleaver() {}

  /** For each coded bit, its place in the frame: a shuffle after Fisher and Yates. */
  static int[] places(int frameBits) {
    int[] places = IntStream.range(0, frameBits).toArray();
    for (int i = frameBits - 1; i > 0; i--) {
      int other = (int) Long.remainderUnsigned(SplitMix.word(frameBits, i), i + 1L);
      int place = places[i];
      places[i] = places[other];
      places[other] = place;
    }
    return places;
  }
}
