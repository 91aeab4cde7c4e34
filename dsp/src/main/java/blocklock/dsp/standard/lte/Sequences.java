package blocklock.dsp.standard.lte;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.KnownCells;
import java.util.stream.IntStream;

/** The known sequences of 3GPP TS 36.211, whose sections the comments name. */
final class Sequences {
  /** A cell's identity is three times its group, from the secondary signal, plus its sector. */
  static final int SECTORS = 3;

  static final int GROUPS = 168;
  static final int SYNC_CELLS = 62;

  private static final int[] PRIMARY_ROOTS = {25, 29, 34};
  private static final int[] SYNC_BINS =
      IntStream.range(0, SYNC_CELLS).map(i -> FrameFormat.bin(i, SYNC_CELLS)).toArray();

  // The three m-sequences of 6.11.2.1, by the earlier terms that each new term sums.
  private static final int[] S = mSequence(0, 2);
  private static final int[] C = mSequence(0, 3);
  private static final int[] Z = mSequence(0, 1, 2, 4);

  private static final int GOLD_RUN_IN = 1600;

  private Sequences() {}

  /** The primary synchronization signal: a Zadoff-Chu sequence without its middle (6.11.1.1). */
  static KnownCells primary(int sector) {
    Iq values = new Iq(SYNC_CELLS);
    for (int i = 0; i < SYNC_CELLS; i++) {
      int n = i < SYNC_CELLS / 2 ? i : i + 1;
      double angle = -Math.PI * PRIMARY_ROOTS[sector] * n * (n + 1) / 63;
      values.set(i, Math.cos(angle), Math.sin(angle));
    }
    return new KnownCells(SYNC_BINS, values);
  }

  /** The secondary synchronization signal of a frame's first or second half (6.11.2.1). */
  static KnownCells secondary(int cellId, int halfFrame) {
    int group = cellId / SECTORS;
    int sector = cellId % SECTORS;
    int rough = group / 30;
    int q = (group + rough * (rough + 1) / 2) / 30;
    int m = group + q * (q + 1) / 2;
    int m0 = m % 31;
    int m1 = (m0 + m / 31 + 1) % 31;
    int even = halfFrame == 0 ? m0 : m1;
    int odd = halfFrame == 0 ? m1 : m0;
    Iq values = new Iq(SYNC_CELLS);
    for (int n = 0; n < 31; n++) {
      values.re[2 * n] = S[(n + even) % 31] * C[(n + sector) % 31];
      values.re[2 * n + 1] = S[(n + odd) % 31] * C[(n + sector + 3) % 31] * Z[(n + even % 8) % 31];
    }
    return new KnownCells(SYNC_BINS, values);
  }

  /** The bits of the length-31 Gold sequence from this seed, one a byte (7.2). */
  static byte[] gold(int seed, int count) {
    byte[] bits = new byte[count];
    int first = 1;
    int second = seed;
    for (int n = -GOLD_RUN_IN; n < count; n++) {
      if (n >= 0) {
        bits[n] = (byte) ((first ^ second) & 1);
      }
      first = first >>> 1 | (Integer.bitCount(first & 0b1001) & 1) << 30;
      second = second >>> 1 | (Integer.bitCount(second & 0b1111) & 1) << 30;
    }
    return bits;
  }

  private static int[] mSequence(int... taps) {
    int[] bits = new int[31];
    bits[4] = 1;
    for (int i = 0; i + 5 < bits.length; i++) {
      for (int tap : taps) {
        bits[i + 5] ^= bits[i + tap];
      }
    }
    return IntStream.of(bits).map(bit -> 1 - 2 * bit).toArray();
  }
}
