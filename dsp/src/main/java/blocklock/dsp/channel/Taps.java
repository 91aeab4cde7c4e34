package blocklock.dsp.channel;

import blocklock.dsp.kernel.Iq;
import org.ejml.data.ZMatrixRMaj;

/** Hands an estimate out. */
final class Taps {
  private Taps() {}

  /** Copies {@code column} to the start of {@code taps}, and clears the rest. */
  static void write(ZMatrixRMaj column, Iq taps) {
    taps.clear();
    for (int tap = 0; tap < column.numRows; tap++) {
      taps.set(tap, column.getReal(tap, 0), column.getImag(tap, 0));
    }
  }
}
