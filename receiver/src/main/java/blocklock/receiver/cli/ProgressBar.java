package blocklock.receiver.cli;

/** The share of a job that is done, on standard error, when the program runs in a terminal. */
final class ProgressBar {
  private static final int WIDTH = 40;

  private final boolean visible = Terminal.showsErrors();
  private int shownPercent = -1;

  /** Redraws the bar, or at a share of 1 wipes it. */
  void show(double share) {
    int percent = (int) (100 * share);
    if (visible && percent != shownPercent) {
      shownPercent = percent;
      String bar = "#".repeat(percent * WIDTH / 100);
      String line = "[" + bar + " ".repeat(WIDTH - bar.length()) + "] " + percent + "%";
      System.err.print("\r" + (share < 1 ? line : " ".repeat(line.length()) + "\r"));
    }
  }
}
