package blocklock.dsp.standard.dab;

import blocklock.dsp.coding.ConvolutionalCode;
import blocklock.dsp.coding.Puncturing;
import java.util.Arrays;
import java.util.List;

/**
 * How a logical frame is coded (11.1 to 11.3): in parts, each of some blocks of 32 bits of data and
 * with a puncturing index of its own.
 *
 * @param name as the field writes it, such as "EEP 3-A"
 * @param type the TPL of ETI, which tells the form and the level
 * @param bits the data in a logical frame
 * @param code the mother code, less the generators that are never sent, which only cost time
 */
record Protection(String name, int type, int bits, ConvolutionalCode code, Puncturing puncturing) {
  /** With two, three and all four generators. */
  static final List<ConvolutionalCode> CODES =
      List.of(
          new ConvolutionalCode(0133, 0171),
          new ConvolutionalCode(0133, 0171, 0145),
          new ConvolutionalCode(0133, 0171, 0145, 0133));

  static final int SOFT_LIMIT = CODES.get(2).softLimit();
  static final Protection FIC = of("FIC", 0, 21, 16, 3, 15);
  static final int UNIT_BITS = 64;

  /** For options A and B and each level, the capacity units that the size is a multiple of. */
  private static final int[][] EQUAL_UNITS = {{12, 8, 6, 4}, {27, 21, 18, 15}};

  /** Table 15 in the order of table 8: the level, then the blocks and index of each part. */
  private static final String[] UNEQUAL =
      """
      5: 3 5 4 3 17 2, 4: 3 11 3 6 18 5, 3: 3 15 4 9 14 6 3 8
      2: 3 22 4 13 14 8 3 13, 1: 3 24 5 17 13 12 3 17
      5: 4 5 3 4 26 2 3 3, 4: 3 9 4 6 26 4 3 6, 3: 3 15 4 10 26 6 3 9
      2: 3 24 4 14 26 8 3 15, 1: 3 24 5 18 25 13 3 18
      5: 6 5 10 4 23 2 3 3, 4: 6 9 10 6 23 4 3 5, 3: 6 16 12 7 21 6 3 9
      2: 6 23 10 13 23 8 3 13
      5: 6 5 9 3 31 2 2 3, 4: 6 11 9 6 33 5, 3: 6 16 12 8 27 6 3 9
      2: 6 23 10 13 29 8 3 13, 1: 6 24 11 18 28 12 3 18
      5: 6 6 10 3 41 2 3 3, 4: 6 11 10 6 41 5 3 6, 3: 6 16 11 8 40 6 3 7
      2: 6 23 10 13 41 8 3 13, 1: 6 24 10 17 41 12 3 18
      5: 7 5 9 4 53 2 3 4, 4: 7 9 10 6 52 4 3 6, 3: 6 16 12 9 51 6 3 10
      2: 6 22 10 12 53 9 3 12, 1: 6 24 13 18 50 13 3 19
      5: 14 5 17 4 50 2 3 5, 4: 11 9 21 6 49 4 3 8, 3: 11 16 23 8 47 6 3 9
      2: 11 23 21 12 49 9 3 14
      5: 12 5 19 3 62 2 3 4, 4: 11 11 21 6 61 5 3 7, 3: 11 16 22 9 60 6 3 10
      2: 11 22 21 12 61 9 3 14, 1: 11 24 20 17 62 13 3 19
      5: 11 5 19 4 87 2 3 4, 4: 11 11 23 6 83 5 3 9, 3: 11 16 24 8 82 6 3 11
      2: 11 22 21 11 85 9 3 13, 1: 11 24 22 18 84 12 3 19
      5: 11 6 20 4 110 2 3 5, 4: 11 10 22 6 108 4 3 9, 3: 11 16 24 10 106 6 3 11
      2: 11 22 20 13 110 9 3 13, 1: 11 24 21 20 109 13 3 24
      5: 12 8 22 6 131 2 3 6, 4: 12 12 26 8 127 4 3 11, 3: 11 16 20 10 134 7 3 9
      2: 11 24 22 16 132 10 3 15, 1: 11 24 24 20 130 12 3 20
      5: 11 6 24 5 154 2 3 5, 4: 11 12 24 9 154 5 3 10, 3: 11 16 27 10 151 7 3 10
      2: 11 24 22 14 156 10 3 13, 1: 11 24 26 19 152 14 3 18
      5: 11 8 26 5 200 2 3 6, 4: 11 13 25 9 201 5 3 10, 2: 11 24 26 17 200 9 3 17
      5: 11 8 27 6 247 2 3 7, 3: 11 16 24 9 250 7 3 10, 1: 12 24 28 20 245 14 3 23
      """
          .split("\\s*[,\\n]\\s*", -1);

  /** The profile with this index in table 8. */
  static Protection unequal(int index) {
    int[] row =
        Arrays.stream(UNEQUAL[index].split(":? ", -1)).mapToInt(Integer::parseInt).toArray();
    return of("UEP " + row[0], 0x10 | (row[0] - 1), Arrays.copyOfRange(row, 1, row.length));
  }

  /** Whether tables 18 and 20 have such a profile. Levels count from 0 here. */
  static boolean hasEqual(int option, int level, int units) {
    return option < EQUAL_UNITS.length && units > 0 && units % EQUAL_UNITS[option][level] == 0;
  }

  static Protection equal(int option, int level, int units) {
    int n = units / EQUAL_UNITS[option][level];
    String name = "EEP " + (level + 1) + (option == 0 ? "-A" : "-B");
    int type = 0x20 | option << 2 | level;
    if (option == 1) {
      int index = level == 0 ? 10 : 8 - 2 * level;
      return of(name, type, 24 * n - 3, index, 3, index - 1);
    }
    return switch (level) {
      case 0 -> of(name, type, 6 * n - 3, 24, 3, 23);
      case 1 ->
          n == 1 ? of(name, type, 5, 13, 1, 12) : of(name, type, 2 * n - 3, 14, 4 * n + 3, 13);
      case 2 -> of(name, type, 6 * n - 3, 8, 3, 7);
      default -> of(name, type, 4 * n - 3, 3, 2 * n + 3, 2);
    };
  }

  /** The bits that are sent, less any padding. */
  int sentBits() {
    return puncturing.sentOf(code.width() * (bits + ConvolutionalCode.MEMORY));
  }

  int units() {
    return (sentBits() + UNIT_BITS - 1) / UNIT_BITS;
  }

  /** A logical frame lasts 24 ms. */
  int kilobitsPerSecond() {
    return bits / 24;
  }

  private static Protection of(String name, int type, int... parts) {
    int width = 2;
    for (int i = 1; i < parts.length; i += 2) {
      width = Math.max(width, 1 + (parts[i] + 7) / 8);
    }
    StringBuilder pattern = new StringBuilder();
    int bits = 0;
    for (int i = 0; i < parts.length; i += 2) {
      pattern.append(vector(parts[i + 1], width).repeat(4 * parts[i]));
      bits += 32 * parts[i];
    }
    pattern.append("1100".substring(0, width).repeat(ConvolutionalCode.MEMORY));
    return new Protection(
        name, type, bits, CODES.get(width - 2), new Puncturing(pattern.toString()));
  }

  /** Table 13: each index sends one bit more, dealt to the eight steps in bit-reversed order. */
  private static String vector(int index, int width) {
    StringBuilder vector = new StringBuilder();
    for (int step = 0; step < 8; step++) {
      int sent = 1 + (index + 7 - (Integer.reverse(step) >>> 29)) / 8;
      vector.append("1".repeat(sent)).append("0".repeat(width - sent));
    }
    return vector.toString();
  }
}
