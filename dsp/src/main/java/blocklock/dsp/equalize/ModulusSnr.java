package blocklock.dsp.equalize;

import blocklock.dsp.kernel.Iq;

/**
 * The SNR of cells of constant modulus, with no decision. A carrier's power S is the same in two
 * blocks in a row, so half the mean squared difference of the powers seen is {@code 2 S N + N^2},
 * and their mean is {@code S + N}. Both hold for the mean over carriers of any gains.
 */
final class ModulusSnr {
  private static final int BLOCKS_PER_MEASUREMENT = 7;
  private static final int MEMORY_CELLS = 1 << 15;

  private int blocks;
  private double cells;
  private double power;
  private double scatter;

  void reset() {
    cells = 0;
  }

  void add(Iq spectrum, Iq previous, int[] data) {
    // Every block at first, and later a few, which costs little.
    if (cells >= MEMORY_CELLS / 4 && ++blocks % BLOCKS_PER_MEASUREMENT != 0) {
      return;
    }
    double sum = 0;
    double squares = 0;
    for (int bin : data) {
      double now = spectrum.power(bin);
      double before = previous.power(bin);
      sum += (now + before) / 2;
      squares += (now - before) * (now - before) / 2;
    }
    cells = Math.min(cells, MEMORY_CELLS) + data.length;
    power += (sum - power * data.length) / cells;
    scatter += (squares - scatter * data.length) / cells;
  }

  /** NaN before the first block. */
  double ratio() {
    double signal = Math.sqrt(Math.max(0, power * power - scatter));
    return cells == 0 ? Double.NaN : signal / (power - signal);
  }
}
