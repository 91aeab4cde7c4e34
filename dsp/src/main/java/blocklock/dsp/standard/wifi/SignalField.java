package blocklock.dsp.standard.wifi;

import blocklock.dsp.coding.Bits;
import org.jspecify.annotations.Nullable;

/** Reads the bits of SIGNAL, without its tail (IEEE 802.11-2020, 17.3.4). */
final class SignalField {
  static final int BITS = 18;
  static final int LONGEST_FRAME = 4095;
  static final int FCS_BYTES = 4;

  private static final int RATE_BITS = 4;
  private static final int LENGTH_BITS = 12;

  private SignalField() {}

  /**
   * The rate, or null if the field is not valid. That takes even parity, a reserved bit of 0, one
   * of the rates, and a frame that holds more than its FCS.
   */
  static @Nullable Rate rate(byte[] field) {
    if (Integer.bitCount(Bits.get(field, 0, BITS)) % 2 != 0
        || Bits.get(field, RATE_BITS) != 0
        || length(field) <= FCS_BYTES) {
      return null;
    }
    int code = Bits.get(field, 0, RATE_BITS);
    for (int i = 0; i < Rate.ALL.size(); i++) {
      if (Rate.ALL.get(i).code() == code) {
        return Rate.ALL.get(i);
      }
    }
    return null;
  }

  /** The bytes in the frame, with its FCS. */
  static int length(byte[] field) {
    return Integer.reverse(Bits.get(field, RATE_BITS + 1, LENGTH_BITS))
        >>> (Integer.SIZE - LENGTH_BITS);
  }
}
