package blocklock.receiver.cli;

import blocklock.dsp.simulate.Impairments.Echo;
import blocklock.dsp.simulate.Impairments.Tap;
import blocklock.dsp.simulate.Spans;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the values of {@link ChannelOptions} that have several parts. */
final class ChannelValues {
  private static final String NUMBER = "(?:\\d+\\.?\\d*|\\.\\d+)(?:e[+-]?\\d+)?";
  private static final Pattern COMPLEX =
      Pattern.compile(
          "(?:(?<re>[+-]?" + NUMBER + ")(?=[+-]|$))?(?:(?<sign>[+-]?)(?<im>" + NUMBER + ")?[ij])?");

  private ChannelValues() {}

  /** Such as {@code 0.3}, {@code -j} or {@code 0.3+0.1j}. */
  static Tap complex(String flag, String text) {
    Matcher parts = COMPLEX.matcher(text.replace(" ", "").toLowerCase(Locale.ROOT));
    if (text.isBlank() || !parts.matches()) {
      throw new IllegalArgumentException(
          flag + ": '" + text + "' is no complex number; write it like 0.3, 0.5j or 0.3-0.1j");
    }
    String re = parts.group("re") == null ? "0" : parts.group("re");
    String size = parts.group("im") == null ? "1" : parts.group("im");
    String im = parts.group("sign") == null ? "0" : parts.group("sign") + size;
    return new Tap(Double.parseDouble(re), Double.parseDouble(im));
  }

  static Echo echo(String text) {
    String form = "--echo takes DELAY[:GAIN[:DEGREES]] with a whole delay, such as 5:0.5:90";
    double[] parts = numbers(text, 1, form, 0, 0.5, 0);
    int delay = (int) Math.max(0, Math.min(Integer.MAX_VALUE, whole(parts[0], form)));
    return new Echo(delay, parts[1], parts[2]);
  }

  static Spans spans(String flag, String text) {
    String form = flag + " takes FIRST:LENGTH[:PERIOD] in whole samples, such as 50000:75";
    double[] parts = numbers(text, 2, form, 0, 0, 0);
    return new Spans(whole(parts[0], form), whole(parts[1], form), whole(parts[2], form));
  }

  /** The blocks in a burst, then the length of a pause. */
  static long[] bursts(String text) {
    String form = "--bursts takes BLOCKS:PAUSE in whole numbers, such as 500:20000";
    return Arrays.stream(numbers(text, 2, form, 0, 0)).mapToLong(n -> whole(n, form)).toArray();
  }

  private static double[] numbers(String text, int least, String form, double... defaults) {
    String[] words = text.split(":", -1);
    if (words.length < least || words.length > defaults.length) {
      throw new IllegalArgumentException(form);
    }
    double[] numbers = defaults.clone();
    for (int i = 0; i < words.length; i++) {
      if (!words[i].matches("(?i)[+-]?" + NUMBER)) {
        throw new IllegalArgumentException(form);
      }
      numbers[i] = Double.parseDouble(words[i]);
    }
    return numbers;
  }

  private static long whole(double number, String form) {
    if (number != Math.rint(number) || Math.abs(number) > 1e15) {
      throw new IllegalArgumentException(form);
    }
    return (long) number;
  }
}
