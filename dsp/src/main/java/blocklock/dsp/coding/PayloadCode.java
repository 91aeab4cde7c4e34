package blocklock.dsp.coding;

import static blocklock.dsp.coding.ConvolutionalCode.MEMORY;

/** The payload's code: rate one half with the generators 171 and 133 (octal), ended with zeros. */
final class PayloadCode {
  private static final int FIRST_GENERATOR = 0171;
  private static final int SECOND_GENERATOR = 0133;

  static final ConvolutionalCode CODE = new ConvolutionalCode(FIRST_GENERATOR, SECOND_GENERATOR);

  private static final int MOST_PARITY_CHECKS = 1024;

  /** Noise passes a score of 2 standard deviations about one time in 44. */
  private static final double LEAST_PARITY_SCORE = 2;

  private PayloadCode() {}

  static int codedBits(int bytes) {
    return 2 * (8 * bytes + MEMORY);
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
