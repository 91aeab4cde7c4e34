package blocklock.dsp.standard.dvbt;

import blocklock.dsp.coding.Puncturing;

/** The inner code's rates (table 2), in the order of their numbers in the TPS. */
enum CodeRate {
  ONE_HALF("1/2", "11"),
  TWO_THIRDS("2/3", "1101"),
  THREE_QUARTERS("3/4", "110110"),
  FIVE_SIXTHS("5/6", "1101100110"),
  SEVEN_EIGHTHS("7/8", "11010101100110");

  private final String key;
  private final String pattern;

  CodeRate(String key, String pattern) {
    this.key = key;
    this.pattern = pattern;
  }

  String key() {
    return key;
  }

  Puncturing puncturing() {
    return new Puncturing(pattern);
  }
}
