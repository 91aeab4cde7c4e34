package blocklock.dsp.coding;

/** A cyclic redundancy check of up to 32 bits, over bits packed as in {@link Bits}. Immutable. */
public final class Crc {
  /** x^16 + x^12 + x^5 + 1, started with ones and sent inverted, as in DAB and DRM. */
  public static final Crc CCITT = new Crc(16, 0x1021, 0xFFFF, 0xFFFF);

  private final int width;
  private final int polynomial;
  private final int initial;
  private final int inversion;
  private final int[] table = new int[256];

  /**
   * @param polynomial without its highest term: x^8 + x^4 + x^3 + x^2 + 1 is 0x1D
   * @param inversion the bits of the result that are inverted
   */
  public Crc(int width, int polynomial, int initial, int inversion) {
    if (width < 1 || width > Integer.SIZE) {
      throw new IllegalArgumentException("a CRC has 1 to 32 bits, not " + width);
    }
    this.width = width;
    // The register is kept at the top of an int, so that one table serves any width.
    this.polynomial = polynomial << (Integer.SIZE - width);
    this.initial = initial << (Integer.SIZE - width);
    this.inversion = inversion;
    for (int value = 0; value < table.length; value++) {
      table[value] = value << 24;
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        table[value] = shift(table[value]);
      }
    }
  }

  /** The check of {@code bits} bits from bit {@code from} on. */
  public int of(byte[] bytes, int from, int bits) {
    int register = initial;
    int end = from + bits;
    int at = from;
    for (; at % Byte.SIZE == 0 && at + Byte.SIZE <= end; at += Byte.SIZE) {
      register = register << Byte.SIZE ^ table[register >>> 24 ^ (bytes[at >> 3] & 0xFF)];
    }
    for (; at < end; at++) {
      register = shift(register ^ Bits.get(bytes, at) << 31);
    }
    return register >>> (Integer.SIZE - width) ^ inversion;
  }

  /** Whether those bits are followed by their check. */
  public boolean holds(byte[] bytes, int from, int bits) {
    return of(bytes, from, bits) == Bits.get(bytes, from + bits, width);
  }

  /** Writes the check of those bits after them. */
  public void append(byte[] bytes, int from, int bits) {
    Bits.put(bytes, from + bits, width, of(bytes, from, bits));
  }

  private int shift(int register) {
    return register << 1 ^ (register >> 31 & polynomial);
  }
}
