package blocklock.receiver.output;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BitMap;
import blocklock.dsp.waveform.Constellation;
import java.io.IOException;

/** Hard decisions, packed with the first bit at the top of a byte. Zeros fill the last byte. */
public final class BitOutput implements Output {
  private final ByteOutput out;
  private final Constellation constellation;
  private final int inverted;
  private int bits;
  private int bitCount;

  /** To a path, or {@code -} for standard output. */
  public BitOutput(String name, Constellation constellation) throws IOException {
    this(name, constellation, BitMap.THREE_GPP);
  }

  /** The same, with any bit map. */
  public BitOutput(String name, Constellation constellation, BitMap map) throws IOException {
    out = ByteOutput.open(name);
    inverted = map.inverted(constellation);
    this.constellation = constellation;
  }

  @Override
  public void accept(Block block) throws IOException {
    Iq symbols = block.symbols;
    int width = constellation.bitsPerSymbol();
    for (int i = 0; i < symbols.length(); i++) {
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
