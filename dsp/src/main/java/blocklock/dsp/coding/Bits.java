package blocklock.dsp.coding;

/** Bits packed into bytes, with the first at the top of byte 0. */
public final class Bits {
  private Bits() {}

  public static int get(byte[] bytes, int index) {
    return bytes[index >> 3] >> (~index & 7) & 1;
  }

  /** Up to 32 bits as a number, the first highest. */
  public static int get(byte[] bytes, int from, int count) {
    int value = 0;
    for (int i = from; i < from + count; i++) {
      value = value << 1 | get(bytes, i);
    }
    return value;
  }

  /** Writes the low {@code count} bits of a number, the highest first. */
  public static void put(byte[] bytes, int from, int count, int value) {
    for (int i = from; i < from + count; i++) {
      int mask = 0x80 >> (i & 7);
      boolean set = (value >> (from + count - 1 - i) & 1) == 1;
      bytes[i >> 3] = (byte) (set ? bytes[i >> 3] | mask : bytes[i >> 3] & ~mask);
    }
  }
}
