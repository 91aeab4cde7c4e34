package blocklock.dsp.coding;

/** The K = 7 code of rate one half with the generators 171 and 133 (octal), ended with zeros. */
final class ConvolutionalCode {
  static final int MEMORY = 6;

  /** The newest bit of the register is its top one. */
  private static final int FIRST_GENERATOR = 0171;

  private static final int SECOND_GENERATOR = 0133;
  private static final int MOST_PARITY_CHECKS = 1024;

  /** Noise passes a score of 2 standard deviations about one time in 44. */
  private static final double LEAST_PARITY_SCORE = 2;

  private ConvolutionalCode() {}

  static int codedBits(int bytes) {
    return 2 * (8 * bytes + MEMORY);
  }

  /** The two bits sent for a register of seven, the first in the higher place. */
  static int output(int register) {
    return (Integer.bitCount(register & FIRST_GENERATOR) & 1) << 1
        | (Integer.bitCount(register & SECOND_GENERATOR) & 1);
  }

  /** Writes one coded bit to each entry of {@code coded}. */
  static void encode(byte[] bytes, byte[] coded) {
    int register = 0;
    for (int i = 0; i < 8 * bytes.length + MEMORY; i++) {
      int bit = i < 8 * bytes.length ? bytes[i / 8] >> (7 - i % 8) & 1 : 0;
      register = register >> 1 | bit << MEMORY;
      int pair = output(register);
      coded[2 * i] = (byte) (pair >> 1);
      coded[2 * i + 1] = (byte) (pair & 1);
    }
  }

  /**
   * A test of whether soft bits are a code word at all, far cheaper than decoding. Each output,
   * filtered by the other's generator, gives the same sequence; each such parity check counts as
   * much as its weakest bit.
   */
  static boolean looksCoded(float[] llrs, int codedBits) {
    double sum = 0;
    double squares = 0;
    for (int step = MEMORY; step < Math.min(codedBits / 2, MOST_PARITY_CHECKS); step++) {
      int signs = 0;
      int weakest = Integer.MAX_VALUE;
      for (int bit = 0; bit < 2 * (MEMORY + 1); bit++) {
        int generator = bit % 2 == 0 ? SECOND_GENERATOR : FIRST_GENERATOR;
        if ((generator >> (bit / 2) & 1) == 1) {
          // As whole numbers, the bits of floats without their signs sort by size.
          int raw = Float.floatToRawIntBits(llrs[2 * (step - MEMORY) + bit]);
          signs ^= raw;
          weakest = Math.min(weakest, raw & Integer.MAX_VALUE);
        }
      }
      double check = Float.intBitsToFloat(weakest | (signs & Integer.MIN_VALUE));
      sum += check;
      squares += check * check;
    }
    return sum > LEAST_PARITY_SCORE * Math.sqrt(squares);
  }
}
