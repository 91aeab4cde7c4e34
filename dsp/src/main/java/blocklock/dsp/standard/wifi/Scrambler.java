package blocklock.dsp.standard.wifi;

import blocklock.dsp.coding.ShiftRegister;
import java.util.stream.IntStream;

/** The scrambler x^7 + x^4 + 1 (IEEE 802.11-2020, 17.3.5.5). */
final class Scrambler {
  /** The SERVICE field comes before the frame. */
  static final int SERVICE_BYTES = 2;

  private static final int STAGES = 7;
  private static final int PERIOD = 127;

  /** For each value of its first seven bits, the sequence from the frame's first bit on. */
  private static final byte[][] SEQUENCES =
      IntStream.rangeClosed(0, PERIOD).mapToObj(Scrambler::sequence).toArray(byte[][]::new);

  private Scrambler() {}

  static ShiftRegister register(int state) {
    return new ShiftRegister(state, STAGES, 4);
  }

  /**
   * Writes the frame that follows SERVICE in some decoded bits. SERVICE starts with seven zeros,
   * which show the scrambler's state. A frame's bytes are sent lowest bit first.
   */
  static void descramble(byte[] decoded, int length, byte[] frame, int to) {
    byte[] sequence = SEQUENCES[(decoded[0] & 0xFF) >> 1];
    for (int from = 0; from < length; from += PERIOD) {
      for (int i = 0; i < Math.min(PERIOD, length - from); i++) {
        int bits = decoded[SERVICE_BYTES + from + i] ^ sequence[i];
        frame[to + from + i] = (byte) (Integer.reverse(bits) >>> 24);
      }
    }
  }

  private static byte[] sequence(int firstBits) {
    ShiftRegister register = register(firstBits);
    for (int bit = STAGES; bit < SERVICE_BYTES * Byte.SIZE; bit++) {
      register.next();
    }
    return register.nextBytes(PERIOD);
  }
}
