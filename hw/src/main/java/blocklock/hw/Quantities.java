package blocklock.hw;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Frequencies and sample rates as people write them. */
public final class Quantities {
  private static final Pattern HERTZ =
      Pattern.compile(
          "([+-]?(?:\\d+\\.?\\d*|\\.\\d+)(?:e[+-]?\\d{1,3})?)\\h*([kmg]?)\\h*(?:hz|s/s|sa/s|sps|s)?");
  private static final String[] PREFIXES = {"", "k", "M", "G"};

  private Quantities() {}

  /**
   * Reads {@code 2048000}, {@code 2.048e6}, {@code 2.048M}, {@code -250k}, {@code 1 MS/s} or {@code
   * 915MHz}, in any letter case: no radio works in millihertz.
   *
   * @throws IllegalArgumentException if it is none of these, or not finite
   */
  public static double parseHertz(String text) {
    String plain = text.strip().toLowerCase(Locale.ROOT).replace('\u2212', '-').replace("_", "");
    Matcher parts = HERTZ.matcher(plain);
    if (parts.matches()) {
      int thousands = parts.group(2).isEmpty() ? 0 : "kmg".indexOf(parts.group(2)) + 1;
      // In decimal, so that 1.001M is 1001000 exactly.
      double hertz = new BigDecimal(parts.group(1)).scaleByPowerOfTen(3 * thousands).doubleValue();
      if (Double.isFinite(hertz)) {
        return hertz;
      }
    }
    throw new IllegalArgumentException(
        "'%s' is no number of hertz: write it like 2048000, 2.048e6, 2.048M or 915MHz"
            .formatted(text));
  }

  /** Such as {@code 222.064 MHz}. */
  public static String formatHertz(double hertz) {
    return format(hertz, " ", "Hz");
  }

  /** Such as {@code 2.048 MS/s}. */
  public static String formatRate(double samplesPerSecond) {
    return format(samplesPerSecond, " ", "S/s");
  }

  /** Such as {@code 2.048M}: one word, for a command line. */
  public static String formatFlag(double hertz) {
    return format(hertz, "", "");
  }

  private static String format(double value, String space, String unit) {
    if (!Double.isFinite(value)) {
      return value + space + unit;
    }
    BigDecimal number = BigDecimal.valueOf(value).round(new MathContext(10));
    int thousands = Math.max(0, Math.min(3, (number.precision() - number.scale() - 1) / 3));
    String digits = number.movePointLeft(3 * thousands).stripTrailingZeros().toPlainString();
    return digits + space + PREFIXES[thousands] + unit;
  }
}
