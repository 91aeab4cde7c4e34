package blocklock.receiver.page;

/** The bit error rate of a simulated link, where what was sent is known. */
public final class ErrorRate {
  private long errors;
  private long bits;
  private long errorsAsked;
  private long bitsAsked;

  /** Takes the totals so far. */
  public synchronized void update(long allErrors, long allBits) {
    errors = allErrors;
    bits = allBits;
  }

  /** NaN if no bit has come since. */
  synchronized double sinceLastAsked() {
    double rate = (double) (errors - errorsAsked) / (bits - bitsAsked);
    errorsAsked = errors;
    bitsAsked = bits;
    return rate;
  }

  synchronized double overall() {
    return (double) errors / bits;
  }
}
