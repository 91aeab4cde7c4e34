package blocklock.receiver.cli;

/** The line of progress on standard error, which other messages must not run into. */
final class Terminal {
  private static final String ERASE = "\r\033[K";
  private static boolean written;

  private Terminal() {}

  /** Whether standard error is a terminal. Java cannot tell, so the launcher says. */
  static boolean showsErrors() {
    return Boolean.getBoolean("blocklock.terminal");
  }

  static synchronized void overwrite(String line) {
    System.err.print(ERASE + line);
    written = true;
  }

  static synchronized void clearLine() {
    if (written) {
      System.err.print(ERASE);
      written = false;
    }
  }
}
