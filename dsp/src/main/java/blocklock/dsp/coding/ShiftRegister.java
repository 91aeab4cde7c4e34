package blocklock.dsp.coding;

/**
 * A linear feedback shift register, drawn as standards draw their scramblers: the sum of some
 * stages is the output, and also enters stage 1.
 */
public final class ShiftRegister {
  private final int taps;
  private int state;

  /**
   * @param state stage 1 in the lowest bit; stages beyond the last do not matter
   * @param stages those that are summed: 9 and 5 for x^9 + x^5 + 1
   */
  public ShiftRegister(int state, int... stages) {
    int mask = 0;
    for (int stage : stages) {
      mask |= 1 << (stage - 1);
    }
    taps = mask;
    this.state = state;
  }

  public void restart(int state) {
    this.state = state;
  }

  /** What a stage holds now, for sequences that are taken from the last one. */
  public int stage(int number) {
    return state >> (number - 1) & 1;
  }

  public int next() {
    int bit = Integer.bitCount(state & taps) & 1;
    state = state << 1 | bit;
    return bit;
  }

  /** The next {@code count} bytes of the sequence, packed as in {@link Bits}. Allocates. */
  public byte[] nextBytes(int count) {
    byte[] bytes = new byte[count];
    for (int i = 0; i < Byte.SIZE * count; i++) {
      bytes[i >> 3] = (byte) (bytes[i >> 3] << 1 | next());
    }
    return bytes;
  }
}
