package blocklock.dsp.standard.dvbt;

import java.util.List;

/** The two sizes of block, with the shift register of each one's symbol interleaver (4.3.4.2). */
enum Mode {
  TWO_K("2k", 1, 0b1001, List.of(4, 3, 9, 6, 2, 8, 1, 5, 7, 0)),
  EIGHT_K("8k", 4, 0b1010011, List.of(7, 1, 4, 2, 9, 6, 8, 10, 0, 3, 11, 5));

  private final String key;
  private final int scale;
  private final int feedback;

  /** Where each bit of the register goes in an address, from the lowest up. */
  @SuppressWarnings("ImmutableEnumChecker") // List.of
  private final List<Integer> wiring;

  Mode(String key, int scale, int feedback, List<Integer> wiring) {
    this.key = key;
    this.scale = scale;
    this.feedback = feedback;
    this.wiring = wiring;
  }

  String key() {
    return key;
  }

  int blockSize() {
    return 2048 * scale;
  }

  /** The standard's K max: carriers count from 0 at the lowest. */
  int lastCarrier() {
    return 1704 * scale;
  }

  int dataCells() {
    return 1512 * scale;
  }

  int tpsCells() {
    return 17 * scale;
  }

  /** The symbol interleaver's H(q). */
  int[] permutation() {
    int[] addresses = new int[dataCells()];
    int register = 0;
    for (int i = 0, count = 0; count < addresses.length; i++) {
      int entering = Integer.bitCount(register & feedback) & 1;
      register = i == 2 ? 1 : register >> 1 | entering << (wiring.size() - 1);
      int address = (i % 2) << wiring.size();
      for (int bit = 0; bit < wiring.size(); bit++) {
        address |= (register >> bit & 1) << wiring.get(bit);
      }
      if (address < addresses.length) {
        addresses[count++] = address;
      }
    }
    return addresses;
  }
}
