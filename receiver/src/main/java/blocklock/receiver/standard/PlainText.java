package blocklock.receiver.standard;

/** Keeps text from the air, or from a file, from steering whatever shows it. */
public final class PlainText {
  private PlainText() {}

  /** Writes each character that {@link #steers} as a backslash, a u and its hexadecimal code. */
  public static String of(String text) {
    StringBuilder plain = new StringBuilder();
    text.codePoints()
        .forEach(
            c -> plain.append(steers(c) ? String.format("\\u%04x", c) : Character.toString(c)));
    return plain.toString();
  }

  /**
   * Whether a character acts instead of being seen: controls, which begin a terminal's escape
   * sequences; format characters, which turn the direction of writing; line breaks; and halves of
   * surrogate pairs, which no encoding holds.
   */
  public static boolean steers(int codePoint) {
    return switch (Character.getType(codePoint)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR,
          Character.SURROGATE ->
          true;
      default -> false;
    };
  }
}
