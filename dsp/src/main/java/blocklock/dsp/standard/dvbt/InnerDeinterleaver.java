package blocklock.dsp.standard.dvbt;

import static blocklock.dsp.kernel.SoftBitKernels.STRIDE;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.kernel.Kernels;
import blocklock.dsp.kernel.SoftBitKernels.Axis;
import blocklock.dsp.waveform.Constellation;

/**
 * Turns a block into soft bits in the encoder's order. One table undoes both interleavers (4.3.4).
 */
final class InnerDeinterleaver {
  /** Clips at a ratio of 16, where a bit is wrong once in ten million. */
  private static final float STEPS_PER_RATIO = 4;

  private static final int BIT_BLOCK = 126;
  private static final int[] BIT_SHIFTS = {0, 63, 105, 42, 21, 84};

  private final Axis axis;
  private final int cells;
  private final byte[] demapped;

  /** For even blocks and for odd ones, where each bit lies in {@link #demapped}. */
  private final char[][] places;

  InnerDeinterleaver(Mode mode, Constellation constellation, int softLimit) {
    int width = constellation.bitsPerSymbol();
    axis = Axis.of(width / 2, constellation.halfSpacing(), STEPS_PER_RATIO, softLimit);
    cells = mode.dataCells();
    demapped = new byte[2 * STRIDE * cells];
    places = new char[2][width * cells];
    int[] permutation = mode.permutation();
    for (int q = 0; q < cells; q++) {
      place(places[0], permutation[q], q);
      place(places[1], q, permutation[q]);
    }
  }

  int bitsPerBlock() {
    return places[0].length;
  }

  void apply(Block block, byte[] soft) {
    Kernels.SOFT_BITS.demap(axis, block.symbols.re, block.variances, 0, cells, demapped, 0);
    Kernels.SOFT_BITS.demap(
        axis, block.symbols.im, block.variances, 0, cells, demapped, STRIDE * cells);
    char[] from = places[block.numberInFrame % 2];
    for (int i = 0; i < from.length; i++) {
      soft[i] = demapped[from[i]];
    }
  }

  /** Enters the bits of a cell, which left the bit interleaver as its word number {@code word}. */
  private void place(char[] table, int cell, int word) {
    int width = 2 * axis.bits();
    for (int stream = 0; stream < width; stream++) {
      int source = word - word % BIT_BLOCK + (word + BIT_SHIFTS[stream]) % BIT_BLOCK;
      // The demultiplexer deals the first half of a word's bits to I, and the second to Q.
      int bit = stream % 2 * axis.bits() + stream / 2;
      table[source * width + bit] = (char) (STRIDE * (stream % 2 * cells + cell) + stream / 2);
    }
  }
}
