package blocklock.dsp.subspace;

/**
 * How a method lays a run of received samples out as columns of a matrix that, at the right timing
 * and without noise, lacks rank. Equation numbers are those of Su and Vaidyanathan (2008), and
 * {@code q} is their repetition index Q.
 */
public sealed interface Stacking {
  /** What {@link #source} gives for an entry that is zero. */
  int NONE = -1;

  /** The papers' M. */
  int blockSize();

  /** The papers' L. */
  int guardLength();

  default int period() {
    return blockSize() + guardLength();
  }

  /** Where in a block, guard included, a run starts. */
  default int runStart() {
    return 0;
  }

  default int runLength() {
    return period();
  }

  /** How many runs, one a period, this many blocks hold. */
  default int runs(int blocks) {
    return blocks;
  }

  default int rows(int q) {
    return runLength() + q - 1;
  }

  /** The columns that one run gives. */
  default int columns(int q) {
    return q;
  }

  /** The columns of one run that are not copies of another. */
  default int distinctColumns(int q) {
    return columns(q);
  }

  /** The number of zero eigenvalues at the right timing. */
  default int nullity() {
    return guardLength();
  }

  /** The blocks whose symbols a run holds. */
  default int bodies() {
    return 1;
  }

  /**
   * The further zero eigenvalues that this many constant pilots a block give at every timing. All
   * the pilots of a run span one dimension, unless repetition moves them about.
   */
  default int pilotNullity(int q, int pilots) {
    return distinctColumns(q) > 1 ? 0 : Math.max(0, bodies() * pilots - 1);
  }

  /** Which sample of the run an entry holds, or {@link #NONE}. */
  int source(int q, int column, int row);

  /** A stacking whose columns are a known function of the channel times a vector of symbols. */
  sealed interface OfChannel extends Stacking {
    /** The column of the channel matrix in which {@code row} holds {@code tap}, or NONE. */
    int channelColumn(int q, int row, int tap);
  }

  /** Algorithm 1: each block and its delayed copies, (5) and (6). */
  record ZeroPadded(int blockSize, int guardLength) implements OfChannel {
    @Override
    public int source(int q, int column, int row) {
      return within(row - column, period());
    }

    @Override
    public int channelColumn(int q, int row, int tap) {
      return within(row - tap, blockSize + q - 1);
    }
  }

  /** Algorithm 2: two bodies and the prefix between them, extended cyclically, (14) and (15). */
  record CyclicPrefix(int blockSize, int guardLength) implements OfChannel {
    @Override
    public int runStart() {
      return guardLength;
    }

    @Override
    public int runLength() {
      return blockSize + period();
    }

    @Override
    public int runs(int blocks) {
      return blocks - 1;
    }

    @Override
    public int bodies() {
      return 2;
    }

    @Override
    public int source(int q, int column, int row) {
      return wrapEnds(row - column, period());
    }

    @Override
    public int channelColumn(int q, int row, int tap) {
      return wrapEnds(row - tap, blockSize + q - 1);
    }

    /** Extends the first body backwards, and the body at {@code lastBody} forwards. */
    private int wrapEnds(int index, int lastBody) {
      if (index < 0) {
        return Math.floorMod(index, blockSize);
      }
      return index < lastBody ? index : lastBody + (index - lastBody) % blockSize;
    }
  }

  /**
   * Scaglione, Giannakis and Barbarossa's (11), with the repetition index of Su and Vaidyanathan
   * (2007), (7).
   */
  record Sgb(int blockSize, int guardLength) implements Stacking {
    @Override
    public int columns(int q) {
      return q * guardLength;
    }

    @Override
    public int distinctColumns(int q) {
      return q + guardLength - 1;
    }

    @Override
    public int nullity() {
      return 1;
    }

    @Override
    public int source(int q, int column, int row) {
      return within(row - column / q - column % q, period());
    }
  }

  /**
   * Negi and Cioffi's (21): the part of a block that the block before does not reach. It repeats
   * nothing.
   *
   * @param channelOrder the papers' L0, below the guard length
   */
  record NegiCioffi(int blockSize, int guardLength, int channelOrder) implements Stacking {
    @Override
    public int runStart() {
      return channelOrder;
    }

    @Override
    public int runLength() {
      return period() - channelOrder;
    }

    @Override
    public int rows(int q) {
      return runLength();
    }

    @Override
    public int columns(int q) {
      return 1;
    }

    @Override
    public int nullity() {
      return guardLength - channelOrder;
    }

    @Override
    public int source(int q, int column, int row) {
      return row;
    }
  }

  private static int within(int index, int length) {
    return index >= 0 && index < length ? index : NONE;
  }
}
