package blocklock.hw;

import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;

/**
 * Values that a radio offers, both ends included.
 *
 * @param step the spacing of the values, or 0 if any will do
 */
public record Range(double minimum, double maximum, double step) {
  public boolean contains(double value) {
    return value >= minimum && value <= maximum;
  }

  /** The lowest value on offer from {@code wanted} up, or failing that the highest of all. */
  public static double pick(List<Range> offered, double wanted) {
    return offered.stream()
        .filter(range -> range.maximum >= wanted)
        .mapToDouble(range -> range.atLeast(wanted))
        .min()
        .orElseGet(() -> offered.stream().mapToDouble(Range::maximum).max().orElse(wanted));
  }

  /** Such as {@code 250 kS/s, 1 MS/s to 3.2 MS/s}. */
  public static String describe(List<Range> ranges, DoubleFunction<String> withUnit) {
    return ranges.stream()
        .map(
            range ->
                withUnit.apply(range.minimum)
                    + (range.maximum > range.minimum ? " to " + withUnit.apply(range.maximum) : ""))
        .collect(Collectors.joining(", "));
  }

  /**
   * Refuses a value that is not on offer. A driver that states no range is taken to allow anything.
   *
   * @throws IllegalArgumentException with what is on offer
   */
  public static void require(
      List<Range> offered, String what, double value, DoubleFunction<String> withUnit) {
    boolean stated = offered.stream().anyMatch(range -> range.minimum != 0 || range.maximum != 0);
    if (!Double.isFinite(value)
        || (stated && offered.stream().noneMatch(range -> range.contains(value)))) {
      throw new IllegalArgumentException(
          "the %s cannot be %s: this radio offers %s"
              .formatted(what, withUnit.apply(value), describe(offered, withUnit)));
    }
  }

  /** Such as {@code 49.6 dB}. */
  public static String decibels(double gainDb) {
    return (Double.isFinite(gainDb) ? Math.round(gainDb * 100) / 100.0 + " dB" : gainDb + " dB")
        .replace(".0 ", " ");
  }

  private double atLeast(double wanted) {
    double stepped = step > 0 ? minimum + Math.ceil((wanted - minimum) / step) * step : wanted;
    return Math.min(maximum, Math.max(minimum, stepped));
  }
}
