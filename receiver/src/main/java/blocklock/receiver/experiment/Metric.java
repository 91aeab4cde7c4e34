package blocklock.receiver.experiment;

/**
 * What a curve's values are.
 *
 * @param key its name in the output files, with the unit
 * @param label its name in tables and plots
 */
public record Metric(String key, String label, Kind kind) {
  static final Metric SYNC_ERRORS = new Metric("sync_error_rate", "Sync error rate", Kind.SHARE);
  static final Metric BIT_ERRORS = new Metric("bit_error_rate", "Bit error rate", Kind.MEAN);

  static final Metric DECODED = new Metric("decoded_share", "Share of bursts decoded", Kind.SHARE);

  /** Error rates span decades. Decibels are logarithms already, and successes matter near 1. */
  boolean logarithmic() {
    return kind != Kind.MEAN_DB && !equals(DECODED);
  }

  /** How outcomes, which are never negative, become a value. */
  public enum Kind {
    /** The share of outcomes that are 1 and not 0. */
    SHARE,
    MEAN,
    /** The mean of powers, in decibels. */
    MEAN_DB
  }
}
