package blocklock.dsp.demodulate;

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
