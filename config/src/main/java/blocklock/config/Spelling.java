package blocklock.config;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Finds what was probably meant. */
final class Spelling {
  private static final int LONGEST_SHOWN = 60;

  private Spelling() {}

  /** The nearest of {@code known}. A dotted key also answers to its last part. */
  static String nearest(String typed, List<String> known) {
    return known.stream()
        .min(
            Comparator.comparingInt(
                word -> Math.min(distance(typed, word), 1 + distance(last(typed), last(word)))))
        .orElseThrow();
  }

  /** Levenshtein's edit distance, whatever the letter case of what was typed. */
  static int distance(String typed, String word) {
    int[] row = IntStream.rangeClosed(0, word.length()).toArray();
    String lower = shortened(typed).toLowerCase(Locale.ROOT);
    for (int i = 0; i < lower.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 1; j < row.length; j++) {
        int replaced = diagonal + (lower.charAt(i) == word.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, 1 + Math.min(row[j], row[j - 1]));
      }
    }
    return row[word.length()];
  }

  /** A user's text, fit for one line of a message. */
  static String shortened(String text) {
    String start = text.length() > LONGEST_SHOWN ? text.substring(0, LONGEST_SHOWN) + "..." : text;
    return start.replaceAll("\\R", " ");
  }

  private static String last(String key) {
    return key.substring(key.lastIndexOf('.') + 1);
  }
}
