package blocklock.dsp.coding;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * A convolutional code of constraint length 7, and its encoder. Data is packed as in {@link Bits};
 * coded bits take an entry each. Immutable.
 */
public final class ConvolutionalCode {
  public static final int MEMORY = 6;

  private static final int MOST_GENERATORS = 8;
  private static final int END_TAPS = 1 << MEMORY | 1;
  private static final int REGISTERS = 2 << MEMORY;
  private static final long SIGNS = 0x8080808080808080L;
  private static final VarHandle EIGHT_BYTES =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final int width;
  private final int[] outputs = new int[REGISTERS];

  /** The outputs again, each bit at the top of a byte of its own. */
  private final long[] sentSigns = new long[REGISTERS];

  /**
   * @param generators in the order in which their bits are sent, and as standards print them in
   *     octal: the top one of seven bits taps the newest input
   */
  public ConvolutionalCode(int... generators) {
    width = generators.length;
    if (width < 2
        || width > MOST_GENERATORS
        || Arrays.stream(generators)
            .anyMatch(g -> g >> MEMORY != 1 || (g & END_TAPS) != END_TAPS)) {
      throw new IllegalArgumentException(
          "a code needs 2 to 8 generators of seven bits, with the first and the last bit set");
    }
    for (int register = 0; register < outputs.length; register++) {
      int newestOnTop = Integer.reverse(register) >>> (Integer.SIZE - MEMORY - 1);
      for (int i = 0; i < width; i++) {
        outputs[register] |= (Integer.bitCount(newestOnTop & generators[i]) & 1) << i;
        sentSigns[register] |= (long) (outputs[register] >> i) << (Byte.SIZE * i + 7);
      }
    }
  }

  /** The coded bits for each bit of data, before puncturing. */
  public int width() {
    return width;
  }

  /** The largest size of a soft bit that is given to a decoder as a byte. */
  public int softLimit() {
    return Trellis.softLimit(width);
  }

  /** Encodes from state 0, and adds six zeros to return there. Returns the bits written. */
  public int encodeTerminated(byte[] data, int bits, Puncturing puncturing, byte[] coded) {
    return encode(data, bits, bits + MEMORY, 0, puncturing, coded);
  }

  /** Encodes from the state in which the data will leave the encoder. Returns the bits written. */
  public int encodeTailBiting(byte[] data, int bits, Puncturing puncturing, byte[] coded) {
    return encode(data, bits, bits, Bits.get(data, bits - MEMORY, MEMORY), puncturing, coded);
  }

  /** What is sent for seven bits of data, the newest lowest. Bit i comes from generator i. */
  int output(int register) {
    return outputs[register & (REGISTERS - 1)];
  }

  /**
   * Whether the signs of some soft bits are a code word from state 0 to state 0, than which none
   * can be more likely. If so, it has written that word's data.
   */
  boolean readsAsItStands(byte[] soft, int from, int steps, byte[] data) {
    int register = 0;
    for (int step = 0; step < steps; step++) {
      int said = 0;
      int ones = 0;
      for (int i = 0; i < width; i++, from++) {
        said |= (soft[from] == 0 ? 0 : 1) << i;
        ones |= (soft[from] >>> 31) << i;
      }
      // Every generator taps the newest bit, so a 1 inverts all that a 0 would send.
      int differing = (output(register << 1) ^ ones) & said;
      int bit = -differing >>> 31;
      if (said == 0 || differing != (said & -bit)) {
        return false;
      }
      register = register << 1 | bit;
      data[step >> 3] = (byte) (register << (~step & 7));
    }
    return (register & ((1 << MEMORY) - 1)) == 0;
  }

  /**
   * Encodes data again from a state, and counts the soft bits whose sign says otherwise. A step's
   * bits are compared at once, so {@code soft} needs seven bytes to spare after the last.
   */
  int disagreements(int register, byte[] data, int firstBit, int steps, byte[] soft, int from) {
    long signs = SIGNS >>> (Long.SIZE - Byte.SIZE * width);
    int count = 0;
    for (int step = 0; step < steps; step++) {
      register = register << 1 | Bits.get(data, firstBit + step);
      long received = (long) EIGHT_BYTES.get(soft, from + step * width);
      long notZero = (received & ~SIGNS) + ~SIGNS;
      count += Long.bitCount((received ^ sentSigns[register & (REGISTERS - 1)]) & notZero & signs);
    }
    return count;
  }

  private int encode(
      byte[] data, int bits, int steps, int register, Puncturing puncturing, byte[] coded) {
    int count = 0;
    for (int step = 0; step < steps; step++) {
      register = register << 1 | (step < bits ? Bits.get(data, step) : 0);
      for (int i = 0; i < width; i++) {
        if (puncturing.sends(step * width + i)) {
          coded[count++] = (byte) (output(register) >> i & 1);
        }
      }
    }
    return count;
  }
}
