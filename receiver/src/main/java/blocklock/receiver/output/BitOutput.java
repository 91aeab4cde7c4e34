package blocklock.receiver.output;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BitMap;
import blocklock.dsp.waveform.Constellation;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Hard decisions, packed with the first bit at the top of a byte. Zeros fill the last byte. */
public final class BitOutput implements Output {
  private final ByteOutput out;
  private final @Nullable Constellation fixed;
  private final BitMap map;
  private int bits;
  private int bitCount;

  /** To a path, or {@code -} for standard output. */
  public BitOutput(String name, Constellation constellation) throws IOException {
    this(name, constellation, BitMap.THREE_GPP);
  }

  /** The same with any bit map. Without a constellation, each block's own is used. */
  public BitOutput(String name, @Nullable Constellation constellation, BitMap map)
      throws IOException {
    out = ByteOutput.open(name);
    this.map = map;
    fixed = constellation;
  }

  @Override
  public void accept(Block block) throws IOException {
    Iq symbols = block.symbols;
    Constellation constellation = fixed == null ? block.constellation : fixed;
    int width = constellation.bitsPerSymbol();
    int inverted = map.inverted(constellation);
    for (int i = 0; i < block.count; i++) {
      bits = bits << width | (constellation.decide(symbols.re[i], symbols.im[i]) ^ inverted);
      bitCount += width;
      if (bitCount >= 8) {
        bitCount -= 8;
        out.room(1).put((byte) (bits >> bitCount));
      }
    }
  }

  @Override
  public void flush() throws IOException {
    out.flush();
  }

  @Override
  public void close() throws IOException {
    try (out) {
      if (bitCount > 0) {
        out.room(1).put((byte) (bits << (8 - bitCount)));
      }
    }
  }
}
