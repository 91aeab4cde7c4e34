package blocklock.dsp.standard.drm;

import blocklock.dsp.coding.Bits;
import blocklock.dsp.coding.ConvolutionalCode;
import blocklock.dsp.coding.Puncturing;
import blocklock.dsp.coding.ShiftRegister;
import blocklock.dsp.coding.ViterbiDecoder;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Constellation;

/**
 * Gathers the cells of one FAC or SDC block, and undoes their mapping, interleaving, coding and
 * energy dispersal (sections 7.2 to 7.5). Each axis of 16-QAM is {@code 3 - 2 b0 - 4 b1}, where b0
 * and b1 come from two codes that are decoded in turn.
 */
final class MultilevelDecoder {
  private static final int FAC_CELLS = 65;
  private static final int FAC_BITS = 72;

  /** The mother code has more generators, which the rates of the FAC and the SDC never send. */
  private static final ConvolutionalCode CODE = new ConvolutionalCode(0133, 0171, 0145);

  /** The puncturing of the six tail bits, by the coded bits that the block has left over. */
  private static final String[] TAILS = {
    "110110110110110110", "111110110110110110", "111110110111110110"
  };

  private final Level[] levels;
  private final float halfSpacing;
  private final float imaginarySign;
  private final float[] values;
  private final float[] weights;
  private final float[] soft;
  private final byte[] dispersal;
  private final ViterbiDecoder viterbi;
  private final int bits;
  private int filled;
  private boolean decodedOnce;

  /** One code, and what was last decided for it. */
  private static final class Level {
    final int bits;
    final Puncturing puncturing;

    /** For each sent bit, which of the encoder's it is. */
    final int[] order;

    final byte[] data;
    final byte[] coded;

    Level(int cells, int bits, String puncturing, int multiplier) {
      this.bits = bits;
      this.puncturing = new Puncturing(puncturing);
      order = interleaving(2 * cells, multiplier);
      data = new byte[bits / Byte.SIZE + 1];
      coded = new byte[2 * cells];
    }

    /** A level of the SDC, which repeats a pattern for as long as it fits before the tail. */
    static Level filling(int cells, String pattern, int multiplier) {
      int sent = new Puncturing(pattern).sentOf(pattern.length());
      int room = 2 * cells - 2 * ConvolutionalCode.MEMORY;
      String whole = pattern.repeat(room / sent) + TAILS[room % sent];
      return new Level(cells, room / sent * pattern.length() / CODE.width(), whole, multiplier);
    }
  }

  private MultilevelDecoder(Constellation constellation, boolean conjugate, Level... levels) {
    this.levels = levels;
    halfSpacing = constellation.halfSpacing();
    imaginarySign = conjugate ? -1 : 1;
    values = new float[levels[0].order.length];
    weights = new float[values.length];
    soft = new float[values.length];
    bits = levels[0].bits + (levels.length > 1 ? levels[1].bits : 0);
    dispersal = new ShiftRegister(-1, 9, 5).nextBytes(bits / Byte.SIZE + 1);
    viterbi = new ViterbiDecoder(CODE, bits);
  }

  /** 4-QAM at the rate 3/5, tail included. */
  static MultilevelDecoder fac(boolean conjugate) {
    return new MultilevelDecoder(
        Constellation.QPSK, conjugate, new Level(FAC_CELLS, FAC_BITS, "110100110", 21));
  }

  /** 4-QAM at the rate 1/2, or 16-QAM at the rates 1/3 and 2/3. */
  static MultilevelDecoder sdc(int cells, Constellation constellation, boolean conjugate) {
    return constellation == Constellation.QPSK
        ? new MultilevelDecoder(constellation, conjugate, Level.filling(cells, "110", 21))
        : new MultilevelDecoder(
            constellation,
            conjugate,
            Level.filling(cells, "111", 13),
            Level.filling(cells, "110100", 21));
  }

  /** The bits that a block holds. */
  int bits() {
    return bits;
  }

  /** Starts another block. */
  void clear() {
    filled = 0;
    decodedOnce = false;
  }

  /** Takes the block's next cells, and says whether they complete it. */
  boolean add(Iq cells, float[] variances, int count) {
    if (count == 0 || filled + 2 * count > values.length) {
      return false;
    }
    for (int i = 0; i < count; i++, filled += 2) {
      values[filled] = cells.re[i] / halfSpacing;
      values[filled + 1] = imaginarySign * cells.im[i] / halfSpacing;
      weights[filled] = 1 / Math.max(variances[i], 1e-6f);
      weights[filled + 1] = weights[filled];
    }
    return filled == values.length;
  }

  /**
   * Writes the block's bits to {@code out}, from bit {@code to} on. With 16-QAM, each further call
   * starts from the last one's decisions and may mend more.
   */
  void decode(byte[] out, int to) {
    int bit = 0;
    for (int index = 0; index < levels.length; index++) {
      Level level = levels[index];
      for (int i = 0; i < values.length; i++) {
        soft[level.order[i]] = weights[i] * likelihood(index, i);
      }
      viterbi.decodeTerminated(soft, 0, level.puncturing, level.bits, level.data);
      CODE.encodeTerminated(level.data, level.bits, level.puncturing, level.coded);
      for (int i = 0; i < level.bits; i++, bit++) {
        Bits.put(out, to + bit, 1, Bits.get(level.data, i) ^ Bits.get(dispersal, bit));
      }
    }
    decodedOnce = true;
  }

  /** How much nearer a value lies to a point whose bit is 0 than to one whose bit is 1. */
  private float likelihood(int level, int i) {
    float value = values[i];
    if (levels.length == 1) {
      return value;
    }
    Level other = levels[1 - level];
    int known = other.coded[other.order[i]];
    if (level == 1) {
      return value - (1 - 2 * known);
    }
    if (decodedOnce) {
      return value - (2 - 4 * known);
    }
    float zero = Math.min(square(value - 3), square(value + 1));
    float one = Math.min(square(value - 1), square(value + 3));
    return one - zero;
  }

  private static float square(float value) {
    return value * value;
  }

  /** The bit interleaver of section 7.3.3, whose t the multiplier is. */
  private static int[] interleaving(int count, int multiplier) {
    int size = 2 * Integer.highestOneBit(count - 1);
    int[] order = new int[count];
    for (int i = 1; i < count; i++) {
      order[i] = order[i - 1];
      do {
        order[i] = (multiplier * order[i] + size / 4 - 1) % size;
      } while (order[i] >= count);
    }
    return order;
  }
}
