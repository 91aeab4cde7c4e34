package blocklock.dsp.coding;

import java.util.Arrays;

/**
 * The Reed-Solomon code of DVB: 16 parity bytes over GF(256) with x^8 + x^4 + x^3 + x^2 + 1, and
 * the roots 2^0 to 2^15, shortened to any length. For one thread; it does not allocate.
 */
public final class ReedSolomon {
  public static final int PARITY = 16;

  /** The most wrong bytes that can be corrected. */
  public static final int REACH = PARITY / 2;

  private static final int ORDER = 255;
  private static final int[] POWERS = new int[2 * ORDER];
  private static final int[] LOGARITHMS = new int[ORDER + 1];

  /** Each byte times the generator: its higher eight coefficients, then its lower eight. */
  private static final long[] MULTIPLES = new long[2 * 256];

  static {
    for (int i = 0, power = 1; i < POWERS.length; i++) {
      POWERS[i] = power;
      LOGARITHMS[power] = i % ORDER;
      power = (power << 1) ^ ((power >> 7) * 0x11D);
    }
    int[] generator = new int[PARITY + 1];
    generator[0] = 1;
    for (int root = 0; root < PARITY; root++) {
      for (int i = PARITY; i > 0; i--) {
        generator[i] ^= times(generator[i - 1], POWERS[root]);
      }
    }
    for (int value = 0; value < 256; value++) {
      for (int i = 0; i < PARITY; i++) {
        int half = 2 * value + i / Long.BYTES;
        MULTIPLES[half] = MULTIPLES[half] << Byte.SIZE | times(value, generator[i + 1]);
      }
    }
  }

  private final byte[] remainder = new byte[PARITY];
  private final int[] syndromes = new int[PARITY];
  private final int[] locator = new int[PARITY + 1];
  private final int[] earlier = new int[PARITY + 1];
  private final int[] saved = new int[PARITY + 1];
  private final int[] evaluator = new int[PARITY];
  private final int[] degrees = new int[PARITY];
  private int correctedBits;

  /** Fills the last {@link #PARITY} bytes of a word. */
  public void encode(byte[] word) {
    divide(word);
    System.arraycopy(remainder, 0, word, word.length - PARITY, PARITY);
  }

  /**
   * Corrects up to {@code most} bytes of a word, and returns how many were wrong. If it cannot, it
   * returns -1 and leaves the word as it was.
   */
  public int correct(byte[] word, int most) {
    correctedBits = 0;
    if (!findSyndromes(word)) {
      return 0;
    }
    int errors = findLocator();
    if (errors > Math.min(most, REACH) || findRoots(errors, word.length) != errors) {
      return -1;
    }
    for (int i = 0; i < errors; i++) {
      evaluator[i] = convolved(i, i);
    }
    for (int i = 0; i < errors; i++) {
      int error = errorAt(degrees[i], errors);
      word[word.length - 1 - degrees[i]] ^= (byte) error;
      correctedBits += Integer.bitCount(error);
    }
    return errors;
  }

  /** The bits that the last call of {@link #correct} changed. */
  public int correctedBits() {
    return correctedBits;
  }

  /** Works out the parity of a word's data, with the whole register in two longs. */
  private void divide(byte[] word) {
    long high = 0;
    long low = 0;
    for (int i = 0; i < word.length - PARITY; i++) {
      int row = 2 * ((int) (high >>> 56) ^ (word[i] & 0xFF));
      high = (high << Byte.SIZE | low >>> 56) ^ MULTIPLES[row];
      low = low << Byte.SIZE ^ MULTIPLES[row + 1];
    }
    for (int i = 0; i < Long.BYTES; i++) {
      remainder[i] = (byte) (high >>> (56 - Byte.SIZE * i));
      remainder[Long.BYTES + i] = (byte) (low >>> (56 - Byte.SIZE * i));
    }
  }

  /** The remainder has the word's values at the roots, and is far shorter. False if all are 0. */
  private boolean findSyndromes(byte[] word) {
    divide(word);
    int data = word.length - PARITY;
    if (Arrays.equals(remainder, 0, PARITY, word, data, word.length)) {
      return false;
    }
    for (int root = 0; root < PARITY; root++) {
      int value = 0;
      for (int i = 0; i < PARITY; i++) {
        value = times(value, POWERS[root]) ^ ((remainder[i] ^ word[data + i]) & 0xFF);
      }
      syndromes[root] = value;
    }
    return true;
  }

  /** The algorithm of Berlekamp and Massey. Returns the locator's degree. */
  private int findLocator() {
    Arrays.fill(locator, 0);
    Arrays.fill(earlier, 0);
    locator[0] = 1;
    earlier[0] = 1;
    int degree = 0;
    int earlierMiss = 1;
    for (int n = 0, shift = 1; n < PARITY; n++, shift++) {
      int miss = convolved(n, degree);
      if (miss != 0) {
        System.arraycopy(locator, 0, saved, 0, locator.length);
        int factor = over(miss, earlierMiss);
        for (int i = shift; i < locator.length; i++) {
          locator[i] ^= times(factor, earlier[i - shift]);
        }
        if (2 * degree <= n) {
          System.arraycopy(saved, 0, earlier, 0, locator.length);
          degree = n + 1 - degree;
          earlierMiss = miss;
          shift = 0;
        }
      }
    }
    return degree;
  }

  /** Coefficient {@code n} of the syndromes times the locator up to a degree. */
  private int convolved(int n, int degree) {
    int sum = 0;
    for (int i = 0; i <= degree; i++) {
      sum ^= times(locator[i], syndromes[n - i]);
    }
    return sum;
  }

  private int findRoots(int errors, int length) {
    int found = 0;
    for (int degree = 0; degree < length && found < errors; degree++) {
      if (valueAt(locator, errors, 1, POWERS[ORDER - degree]) == 0) {
        degrees[found++] = degree;
      }
    }
    return found;
  }

  /** Forney's formula. With a first root of 1, it is the evaluator over the locator's odd terms. */
  private int errorAt(int degree, int errors) {
    int x = POWERS[ORDER - degree];
    int odd = times(x, valueAt(locator, (errors - 1) | 1, 2, times(x, x)));
    return over(valueAt(evaluator, errors - 1, 1, x), odd);
  }

  /** Horner's rule on every {@code step}th coefficient from {@code top} down. */
  private static int valueAt(int[] polynomial, int top, int step, int x) {
    int value = 0;
    for (int i = top; i >= 0; i -= step) {
      value = times(value, x) ^ polynomial[i];
    }
    return value;
  }

  private static int times(int a, int b) {
    return a == 0 || b == 0 ? 0 : POWERS[LOGARITHMS[a] + LOGARITHMS[b]];
  }

  private static int over(int a, int b) {
    return a == 0 ? 0 : POWERS[LOGARITHMS[a] + ORDER - LOGARITHMS[b]];
  }
}
