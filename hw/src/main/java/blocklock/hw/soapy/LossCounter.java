package blocklock.hw.soapy;

import blocklock.hw.SampleSource;

/**
 * Works out how many samples a radio lost. Some drivers' timestamps run at the wrong rate, or only
 * agree within one buffer, so they are believed only after keeping step across several buffers.
 */
final class LossCounter {
  static final long NO_TIME = Long.MIN_VALUE;

  /** A longer jump is more likely a clock being set. */
  private static final double LONGEST_GAP_SECONDS = 60;

  private static final int READS_FOR_TRUST = 8;

  private final double rateHz;
  private final long samplesForTrust;
  private long lastTimeNs = NO_TIME;
  private int lastCount;
  private long samplesInStep;
  private long readsInStep;
  private boolean overflowed;
  private boolean suspected;

  LossCounter(double rateHz, long transferUnit) {
    this.rateHz = rateHz;
    samplesForTrust = 2 * transferUnit;
  }

  /** The driver said that samples are missing before the next ones. */
  void overflow() {
    overflowed = true;
  }

  /** Samples may be missing about here; timestamps that can be believed have the last word. */
  void suspect() {
    suspected = true;
  }

  /** The loss before a read of {@code count} samples, the first of them taken at {@code timeNs}. */
  long before(int count, long timeNs) {
    boolean stamped = timeNs != NO_TIME && lastTimeNs != NO_TIME;
    long jump = stamped ? Math.round((timeNs - lastTimeNs) * 1e-9 * rateHz) - lastCount : -1;
    boolean trusted = samplesInStep > samplesForTrust && readsInStep >= READS_FOR_TRUST;
    long lost;
    if (trusted && jump >= 0 && jump <= LONGEST_GAP_SECONDS * rateHz) {
      lost = jump == 0 && overflowed ? SampleSource.UNKNOWN_LOSS : jump;
    } else {
      lost = overflowed || suspected ? SampleSource.UNKNOWN_LOSS : 0;
      samplesInStep = jump == 0 ? samplesInStep + lastCount : 0;
      readsInStep = jump == 0 ? readsInStep + 1 : 0;
    }
    lastTimeNs = timeNs;
    lastCount = count;
    overflowed = false;
    suspected = false;
    return lost;
  }
}
