package blocklock.dsp.standard.lte;

import blocklock.dsp.coding.Bits;
import blocklock.dsp.coding.ConvolutionalCode;
import blocklock.dsp.coding.Crc;
import blocklock.dsp.coding.Puncturing;
import blocklock.dsp.coding.ViterbiDecoder;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Undoes the coding of one cell's broadcast channel: scrambling (TS 36.211 section 6.6.1), rate
 * matching, the tail-biting code and the CRC (TS 36.212 section 5.3.1). A frame's place in its
 * period of four is called its quarter.
 */
final class BroadcastCode {
  static final int NONE = -1;

  private static final ConvolutionalCode CODE = new ConvolutionalCode(0133, 0171, 0165);
  private static final int BITS = Mib.BITS + 16;
  private static final int CODED_BITS = 3 * BITS;
  private static final int[] COLUMNS = {
    1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31, 0, 16, 8, 24, 4, 20, 12, 28, 2, 18,
    10, 26, 6, 22, 14, 30
  };

  /** Which of the encoder's bits lies at each place of the circular buffer (5.1.4.2). */
  private static final int[] BUFFER = circularBuffer();

  private final int frameBits;
  private final byte[] scrambling;
  private final Crc crc;
  private final ViterbiDecoder viterbi = new ViterbiDecoder(CODE, BITS);
  private final float[] sums = new float[CODED_BITS];
  private final byte[] data = new byte[BITS / Byte.SIZE];
  private final byte[] coded = new byte[CODED_BITS];
  private double energy;

  BroadcastCode(Cell cell) {
    frameBits = cell.broadcastBits();
    scrambling = Sequences.gold(cell.id(), Mib.FRAMES * frameBits);
    int portMask = cell.ports() == 1 ? 0 : cell.ports() == 2 ? 0xFFFF : 0x5555;
    crc = new Crc(16, 0x1021, 0, portMask);
  }

  /** Forgets the frames that were added. */
  void clear() {
    Arrays.fill(sums, 0);
    energy = 0;
  }

  void add(float[] soft, int quarter) {
    for (int i = 0, sent = quarter * frameBits; i < frameBits; i++, sent++) {
      sums[BUFFER[sent % CODED_BITS]] += soft[i] * (1 - 2 * scrambling[sent]);
      energy += (double) soft[i] * soft[i];
    }
  }

  /** The block that the added frames hold, if its CRC holds and it is valid; else {@link #NONE}. */
  int decode() {
    viterbi.decodeTailBiting(sums, 0, Puncturing.NONE, BITS, data);
    int mib = Bits.get(data, 0, Mib.BITS);
    if (!crc.holds(data, 0, Mib.BITS) || !Mib.isValid(mib)) {
      return NONE;
    }
    CODE.encodeTailBiting(data, BITS, Puncturing.NONE, coded);
    return mib;
  }

  /**
   * How well the added frames agree with the block that was last decoded, in standard deviations of
   * what frames that do not hold it would give.
   */
  double agreement() {
    double sum = 0;
    for (int i = 0; i < CODED_BITS; i++) {
      sum += sums[i] * (1 - 2 * coded[i]);
    }
    return energy > 0 ? sum / Math.sqrt(energy) : 0;
  }

  /** Each generator's bits fill the end of two rows of 32, which are read by permuted columns. */
  private static int[] circularBuffer() {
    int padding = 2 * COLUMNS.length - BITS;
    return IntStream.range(0, CODE.width())
        .flatMap(
            generator ->
                IntStream.of(COLUMNS)
                    .flatMap(column -> IntStream.of(column, column + COLUMNS.length))
                    .filter(place -> place >= padding)
                    .map(place -> CODE.width() * (place - padding) + generator))
        .toArray();
  }
}
