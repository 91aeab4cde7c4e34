package blocklock.dsp.scan;

/**
 * The spectral lines that a pulse in each period would give, as measured.
 *
 * @param period in samples
 * @param duty the pulse's share of the period
 * @param strength the lines' power over the floor between them, weighted as the pulse's would be.
 *     It is greatest at the true period, not at its multiples or its fractions.
 * @param evidence minus the logarithm of the chance that noise gives as much
 * @param height of the pulse that the lines imply
 * @param precision how far from {@code period} the truth may lie
 */
record Comb(
    double period, double duty, double strength, double evidence, double height, double precision) {
  /** The logarithm of the number of independent combs that a scan tries, about 100 000. */
  static final double TRIALS = 11.5;

  /** Asks for a chance of one in 20 000 for the whole scan. */
  static final double LEAST_EVIDENCE = TRIALS + 10;

  /** The same comb, with its period known several times better. */
  Comb narrowedTo(double better) {
    return new Comb(better, duty, strength, evidence, height, precision / 4);
  }

  boolean significant() {
    return evidence > LEAST_EVIDENCE;
  }
}
