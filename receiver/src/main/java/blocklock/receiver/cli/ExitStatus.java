package blocklock.receiver.cli;

/** What the program tells the shell. */
final class ExitStatus {
  static final int DONE = 0;
  static final int FAILED = 1;
  static final int BAD_INPUT = 2;
  static final int NO_SIGNAL = 3;

  private ExitStatus() {}
}
