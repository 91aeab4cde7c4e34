package blocklock.dsp.demodulate;

/** A cumulative-sum test: evidence that the lock is gone adds up, and good blocks wear it down. */
final class Suspicion {
  /** What is thought of the lock, best first. */
  enum Verdict {
    TRUSTED,
    /** The block is held back until later ones show which way it goes. */
    SUSPECT,
    LOST;

    Verdict worse(Verdict other) {
      return compareTo(other) > 0 ? this : other;
    }
  }

  private final double suspectAbove;
  private final double lostAbove;
  private double score;

  Suspicion(double suspectAbove, double lostAbove) {
    this.suspectAbove = suspectAbove;
    this.lostAbove = lostAbove;
  }

  void clear() {
    score = 0;
  }

  Verdict add(double evidence) {
    score = Math.max(0, score + evidence);
    return score <= suspectAbove
        ? Verdict.TRUSTED
        : score <= lostAbove ? Verdict.SUSPECT : Verdict.LOST;
  }
}
