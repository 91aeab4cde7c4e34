package blocklock.receiver.page;

import blocklock.receiver.output.Json;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Numbers as the page takes them: few enough to draw, and no longer than they need be. */
final class Numbers {
  /** About the width of a plot in pixels. */
  private static final int MOST_POINTS = 768;

  private Numbers() {}

  static double decibels(double power) {
    return 10 * Math.log10(power + 1e-20);
  }

  static List<Double> list(int count, int decimals, IntToDoubleFunction value) {
    return IntStream.range(0, count)
        .mapToObj(i -> Json.round(value.applyAsDouble(i), decimals))
        .toList();
  }

  /**
   * A curve whose points are {@code step} apart. Where there are too many, the highest of each run
   * stands for it, or with {@code keepDips} the lowest. NaN leaves a hole.
   */
  static Map<String, Object> curve(double first, double step, double[] values, boolean keepDips) {
    int run = (values.length + MOST_POINTS - 1) / MOST_POINTS;
    int[] kept = new int[(values.length + run - 1) / run];
    for (int i = 0; i < values.length; i++) {
      double best = values[kept[i / run]];
      if (i % run == 0 || Double.isNaN(best) || (keepDips ? values[i] < best : values[i] > best)) {
        kept[i / run] = i;
      }
    }
    return Map.of(
        "x", list(kept.length, 4, i -> first + step * kept[i]),
        "y", list(kept.length, 3, i -> values[kept[i]]));
  }
}
