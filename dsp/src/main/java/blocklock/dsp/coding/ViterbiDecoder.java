package blocklock.dsp.coding;

import static blocklock.dsp.coding.ConvolutionalCode.MEMORY;

import java.util.Arrays;

/**
 * Soft decoding of blocks of a {@link ConvolutionalCode}, on one thread and without allocating.
 *
 * <p>Soft bits are those that were sent, without the punctured ones. They are positive for 0 and on
 * any scale; 0 and NaN say nothing. Data is packed as in {@link Bits}, and the rest of its last
 * byte is cleared.
 */
public final class ViterbiDecoder {
  private static final int INFINITY_BITS = Float.floatToRawIntBits(Float.POSITIVE_INFINITY);

  /** The limit over the typical size: clipping and rounding then cost under 0.05 dB. */
  private static final int HEADROOM = 4;

  /** A block this short leaves the trellis's lanes idle, so it pays to see if it has no error. */
  private static final int SHORT_STEPS = 512;

  private final ConvolutionalCode code;
  private final int mostBits;
  private final int marginDivisor;
  private final Trellis trellis;
  private final byte[] levels;
  private final byte[] coded;
  private final byte[] decoded;
  private int margin;
  private int steps;
  private int firstState;

  /** For blocks of up to {@code mostBits} bits of data. */
  public ViterbiDecoder(ConvolutionalCode code, int mostBits) {
    this(code, mostBits, 1);
  }

  /**
   * A decoder whose windows overlap half as far. It is faster on blocks of a few thousand bits and
   * a little weaker, so it suits a first try at a block that has a check of its own.
   */
  public static ViterbiDecoder hasty(ConvolutionalCode code, int mostBits) {
    return new ViterbiDecoder(code, mostBits, 2);
  }

  private ViterbiDecoder(ConvolutionalCode code, int mostBits, int marginDivisor) {
    this.marginDivisor = marginDivisor;
    this.code = code;
    this.mostBits = mostBits;
    int mostSteps = Trellis.roundUp(mostBits + MEMORY);
    trellis = new Trellis(code, mostSteps);
    levels = new byte[mostSteps * code.width()];
    coded = new byte[(mostSteps + 2 * Trellis.MOST_MARGIN) * code.width() + Long.BYTES];
    decoded = new byte[mostSteps / Byte.SIZE];
  }

  /** Decodes {@code bits} bits that were encoded from state 0 and followed by six zeros. */
  public void decodeTerminated(
      float[] soft, int from, Puncturing puncturing, int bits, byte[] data) {
    quantize(soft, from, sentBits(puncturing, bits, bits + MEMORY));
    decodeTerminated(levels, 0, puncturing, bits, data);
  }

  /** The same, from soft bits that are no larger than {@link ConvolutionalCode#softLimit}. */
  public void decodeTerminated(
      byte[] soft, int from, Puncturing puncturing, int bits, byte[] data) {
    load(soft, from, puncturing, bits, bits + MEMORY);
    byte certainZero = (byte) code.softLimit();
    Arrays.fill(coded, 0, margin * code.width(), certainZero);
    Arrays.fill(coded, (margin + steps) * code.width(), paddedLength(), certainZero);
    if (steps <= SHORT_STEPS
        && code.readsAsItStands(coded, margin * code.width(), steps, decoded)) {
      write(bits, data);
    } else {
      decode(bits, data);
    }
    firstState = 0;
  }

  /** Decodes {@code bits} bits whose last six were also the encoder's first state. */
  public void decodeTailBiting(
      float[] soft, int from, Puncturing puncturing, int bits, byte[] data) {
    quantize(soft, from, sentBits(puncturing, bits, bits));
    load(levels, 0, puncturing, bits, bits);
    int start = margin * code.width();
    int length = bits * code.width();
    for (int i = start - 1; i >= 0; i--) {
      coded[i] = coded[i + length];
    }
    for (int i = start + length; i < paddedLength(); i++) {
      coded[i] = coded[i - length];
    }
    decode(bits, data);
    firstState = Bits.get(decoded, bits - MEMORY, MEMORY);
  }

  /** The soft bits of the last block that said anything. */
  public int channelBits() {
    int known = 0;
    for (int i = margin * code.width(); i < (margin + steps) * code.width(); i++) {
      known += (coded[i] | -coded[i]) >>> 31;
    }
    return known;
  }

  /** How many of those had the wrong sign, if the block was decoded right. */
  public int channelErrors() {
    return code.disagreements(firstState, decoded, 0, steps, coded, margin * code.width());
  }

  private int sentBits(Puncturing puncturing, int bits, int steps) {
    if (bits < 1 || bits > mostBits || steps < MEMORY) {
      throw new IllegalArgumentException("this decoder cannot take a block of " + bits + " bits");
    }
    return puncturing.sentOf(steps * code.width());
  }

  private void load(byte[] soft, int from, Puncturing puncturing, int bits, int steps) {
    int count = sentBits(puncturing, bits, steps);
    this.steps = steps;
    margin = Trellis.roundUp(Trellis.margin(code, puncturing) / marginDivisor);
    Arrays.fill(coded, 0, paddedLength(), (byte) 0);
    int first = margin * code.width() + (int) puncturing.place(0);
    puncturing.spread(soft, from, count, 0, coded, first);
  }

  private int paddedLength() {
    return (Trellis.roundUp(steps) + 2 * margin) * code.width();
  }

  /**
   * Scales by the geometric mean, which a few huge values cannot drag away. The bits of a float are
   * nearly its logarithm. No value is rounded to 0, so that the weakest still has its sign.
   */
  private void quantize(float[] soft, int from, int count) {
    long logarithms = 0;
    int said = 0;
    for (int i = from; i < from + count; i++) {
      int size = Float.floatToRawIntBits(soft[i]) & Integer.MAX_VALUE;
      if (size != 0 && size <= INFINITY_BITS) {
        logarithms += size;
        said++;
      }
    }
    int limit = code.softLimit();
    float typical = Float.intBitsToFloat((int) (logarithms / Math.max(1, said)));
    float scale = limit / (HEADROOM * Math.max(1e-30f, Math.min(1e30f, typical)));
    for (int i = 0; i < count; i++) {
      int raw = Float.floatToRawIntBits(soft[from + i]);
      int size = raw & Integer.MAX_VALUE;
      int level = Math.min(limit - 1, (int) (Float.intBitsToFloat(size) * scale)) + 1;
      int sign = raw >> 31;
      levels[i] = (byte) (size == 0 || size > INFINITY_BITS ? 0 : (level ^ sign) - sign);
    }
  }

  private void decode(int bits, byte[] data) {
    trellis.decode(coded, Trellis.roundUp(steps), margin, decoded);
    write(bits, data);
  }

  private void write(int bits, byte[] data) {
    Bits.put(decoded, bits, Trellis.roundUp(steps) - bits, 0);
    System.arraycopy(decoded, 0, data, 0, (bits + Byte.SIZE - 1) / Byte.SIZE);
  }
}
