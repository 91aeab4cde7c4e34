package blocklock.receiver.output;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.equalize.SoftBits;
import blocklock.dsp.waveform.BitMap;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** An output of the log-likelihood ratios of each block's bits, positive for a 0. */
public abstract class SoftBitOutput implements Output {
  /** Null where each block says. */
  private final @Nullable Constellation fixed;

  private float[] ratios = {};

  private SoftBitOutput(@Nullable Constellation fixed) {
    this.fixed = fixed;
  }

  /** Little-endian floats to a path, or {@code -} for standard output. */
  public static Output toStream(String name, Waveform waveform) throws IOException {
    return toStream(ByteOutput.open(name), waveform.constellation(), waveform.bitMap());
  }

  /** The same, by each block's own constellation. */
  public static Output toStream(String name, BitMap map) throws IOException {
    return toStream(ByteOutput.open(name), null, map);
  }

  private static Output toStream(ByteOutput out, @Nullable Constellation fixed, BitMap map) {
    return new SoftBitOutput(fixed) {
      @Override
      void write(float[] values, int count, Constellation constellation) throws IOException {
        int width = constellation.bitsPerSymbol();
        int inverted = map.inverted(constellation);
        for (int i = 0; i < count; i++) {
          boolean invert = (inverted >> (width - 1 - i % width) & 1) == 1;
          out.room(Float.BYTES).putFloat(invert ? -values[i] : values[i]);
        }
      }

      @Override
      public void flush() throws IOException {
        out.flush();
      }

      @Override
      public void close() throws IOException {
        out.close();
      }
    };
  }

  /** To the decoder of a file, whose format does not depend on the bit map. */
  public static Output toPayload(PayloadFile file, Waveform waveform) {
    return new SoftBitOutput(waveform.constellation()) {
      @Override
      void write(float[] values, int count, Constellation constellation) throws IOException {
        file.accept(values, count);
      }

      @Override
      public void close() throws IOException {
        file.close();
      }
    };
  }

  abstract void write(float[] values, int count, Constellation constellation) throws IOException;

  @Override
  public final void accept(Block block) throws IOException {
    Constellation constellation = fixed == null ? block.constellation : fixed;
    int count = block.count * constellation.bitsPerSymbol();
    if (ratios.length < count) {
      ratios = new float[count];
    }
    SoftBits.compute(constellation, block.symbols, block.variances, block.count, ratios);
    write(ratios, count, constellation);
  }

  @Override
  public final boolean needsVariances() {
    return true;
  }
}
