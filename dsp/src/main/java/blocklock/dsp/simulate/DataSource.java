package blocklock.dsp.simulate;

import blocklock.dsp.kernel.SplitMix;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.Waveform;
import java.util.function.LongBinaryOperator;

/** What a transmitter sends. The same block always gives the same labels. */
@FunctionalInterface
public interface DataSource {
  /**
   * Fills {@code labels}, which has one entry for each data symbol of the fullest block. A block
   * that holds fewer sends the first ones.
   *
   * @param dataBlock counts from 0 the blocks that carry data, so not differential references
   */
  void labels(long dataBlock, int[] labels);

  /** Equally likely labels. Any thread may ask. */
  static DataSource random(Constellation constellation, long seed) {
    int mask = (1 << constellation.bitsPerSymbol()) - 1;
    return (dataBlock, labels) -> {
      long blockSeed = SplitMix.word(seed, dataBlock);
      long word = 0;
      for (int i = 0; i < labels.length; i++) {
        word = i % 8 == 0 ? SplitMix.word(blockSeed, i) : word >>> 8;
        labels[i] = (int) word & mask;
      }
    };
  }

  /** Packed bits, the first in the top of a byte, repeated for ever. Any thread may ask. */
  static DataSource ofBits(Constellation constellation, byte[] packed) {
    return ofBits(constellation, packed, (dataBlock, fullest) -> dataBlock * fullest);
  }

  /** The same for any waveform: where blocks differ, each goes on where the one before ended. */
  static DataSource ofBits(Waveform waveform, byte[] packed) {
    Filling filling = new Filling(FramePlan.of(waveform));
    return ofBits(
        waveform.constellation(), packed, (dataBlock, fullest) -> filling.symbolsBefore(dataBlock));
  }

  private static DataSource ofBits(
      Constellation constellation, byte[] packed, LongBinaryOperator symbolsBefore) {
    if (packed.length == 0) {
      throw new IllegalArgumentException("there are no bits to send");
    }
    byte[] bytes = packed.clone();
    int width = constellation.bitsPerSymbol();
    return (dataBlock, labels) -> {
      long bit = symbolsBefore.applyAsLong(dataBlock, labels.length) * width;
      for (int i = 0; i < labels.length; i++) {
        int label = 0;
        for (int k = 0; k < width; k++, bit++) {
          label = label << 1 | (bytes[(int) (bit / 8 % bytes.length)] >> (7 - (int) (bit % 8)) & 1);
        }
        labels[i] = label;
      }
    };
  }
}
