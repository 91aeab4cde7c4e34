package blocklock.dsp.coding;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Which of an encoder's bits are sent. Immutable. */
public final class Puncturing {
  public static final Puncturing NONE = new Puncturing("1");

  /** A short pattern is repeated to about this length, which keeps the inner loop long. */
  private static final int LEAST_PERIOD = 256;

  private final String pattern;
  private final int[] sent;

  /**
   * @param pattern 1 for a bit that is sent and 0 for one that is not, in the encoder's order: all
   *     generators of the first step, then those of the next. It repeats. A block whose parts are
   *     punctured differently is given whole, as in {@code "1110".repeat(96) + "1100".repeat(6)}
   */
  public Puncturing(String pattern) {
    if (!pattern.contains("1") || !pattern.chars().allMatch(c -> c == '0' || c == '1')) {
      throw new IllegalArgumentException("a puncturing pattern is 0s and 1s, with at least one 1");
    }
    String repeated = pattern.repeat(1 + LEAST_PERIOD / pattern.length());
    this.pattern = repeated;
    sent = IntStream.range(0, repeated.length()).filter(i -> repeated.charAt(i) == '1').toArray();
  }

  /** How many of the encoder's first {@code codedBits} bits are sent. */
  public int sentOf(int codedBits) {
    return (int) sentOf((long) codedBits);
  }

  long sentOf(long codedBits) {
    int found = Arrays.binarySearch(sent, (int) (codedBits % pattern.length()));
    return codedBits / pattern.length() * sent.length + (found < 0 ? -found - 1 : found);
  }

  boolean sends(int codedBit) {
    return pattern.charAt(codedBit % pattern.length()) == '1';
  }

  /** The share of the encoder's bits that are sent. */
  double share() {
    return (double) sent.length / pattern.length();
  }

  /** Which of the encoder's bits is sent as bit {@code number}. */
  long place(long number) {
    return number / sent.length * pattern.length() + sent[(int) (number % sent.length)];
  }

  /**
   * Puts {@code count} received bits, of which the first was sent as bit {@code number}, back in
   * their places. The first goes to {@code coded[to]}; places between them are left as they are.
   */
  void spread(byte[] received, int from, int count, long number, byte[] coded, int to) {
    if (sent.length == pattern.length()) {
      System.arraycopy(received, from, coded, to, count);
      return;
    }
    int phase = (int) (number % sent.length);
    int base = to - sent[phase];
    while (count > 0) {
      int run = Math.min(count, sent.length - phase);
      for (int i = 0; i < run; i++) {
        coded[base + sent[phase + i]] = received[from + i];
      }
      from += run;
      count -= run;
      base += pattern.length();
      phase = 0;
    }
  }
}
