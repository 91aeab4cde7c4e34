package blocklock.dsp.standard.wifi;

import static blocklock.dsp.kernel.Kernels.SOFT_BITS;
import static blocklock.dsp.kernel.SoftBitKernels.STRIDE;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.SoftBitKernels.Axis;
import blocklock.dsp.waveform.Constellation;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;

/**
 * Turns a block into soft bits in the encoder's order (IEEE 802.11-2020, 17.3.5.7 and 17.3.5.8).
 */
final class Deinterleaver {
  static final int MOST_BITS = 6 * Grid.DATA_CARRIERS;

  private static final int CELLS = Grid.DATA_CARRIERS;
  private static final int COLUMNS = 16;

  /** The limit over a typical soft bit, which leaves room for strong and weak carriers alike. */
  private static final int HEADROOM = 4;

  /** A constellation's axis, and where among its block's soft bits each coded bit lies. */
  @SuppressWarnings("ArrayRecordComponent") // read at every block, where a list would box
  private record Layout(Axis axis, int[] places) {}

  private final Map<Constellation, Layout> layouts = new EnumMap<>(Constellation.class);
  private final Iq negated = new Iq(CELLS);
  private final float[] variances = new float[CELLS];
  private final byte[] received = new byte[2 * STRIDE * CELLS];
  private float perTypicalVariance = 1;

  /** For soft bits no larger than {@code limit}. */
  Deinterleaver(int limit) {
    for (Constellation constellation : Constellation.values()) {
      int bits = constellation.bitsPerSymbol();
      float half = constellation.halfSpacing();
      Axis axis = new Axis(Math.max(1, bits / 2), half, limit / (HEADROOM * half), limit);
      layouts.put(constellation, new Layout(axis, places(bits, axis.bits())));
    }
  }

  /** Sets a packet's scale by the geometric mean. The bits of a float are nearly its logarithm. */
  void scaleTo(Block first) {
    long logarithms = 0;
    for (int i = 0; i < CELLS; i++) {
      logarithms += Float.floatToRawIntBits(first.variances[i]);
    }
    perTypicalVariance = 1 / Float.intBitsToFloat((int) (logarithms / CELLS));
  }

  /** Writes the block's soft bits from {@code to} on, and returns how many they are. */
  int read(Block block, byte[] soft, int to) {
    Layout layout = Objects.requireNonNull(layouts.get(block.constellation));
    // This standard's 0 lies on the lower side of an axis.
    for (int i = 0; i < CELLS; i++) {
      negated.re[i] = -block.symbols.re[i];
      negated.im[i] = -block.symbols.im[i];
      variances[i] = block.variances[i] * perTypicalVariance;
    }
    SOFT_BITS.demap(layout.axis(), negated.re, variances, 0, CELLS, received, 0);
    if (block.constellation != Constellation.BPSK) {
      SOFT_BITS.demap(layout.axis(), negated.im, variances, 0, CELLS, received, STRIDE * CELLS);
    }
    int[] places = layout.places();
    for (int k = 0; k < places.length; k++) {
      soft[to + k] = received[places[k]];
    }
    return places.length;
  }

  private static int[] places(int cellBits, int axisBits) {
    int count = cellBits * CELLS;
    int[] places = new int[count];
    for (int k = 0; k < count; k++) {
      int i = count / COLUMNS * (k % COLUMNS) + k / COLUMNS;
      int j = axisBits * (i / axisBits) + (i + count - COLUMNS * i / count) % axisBits;
      int axis = j % cellBits / axisBits;
      places[k] = STRIDE * (axis * CELLS + j / cellBits) + j % axisBits;
    }
    return places;
  }
}
