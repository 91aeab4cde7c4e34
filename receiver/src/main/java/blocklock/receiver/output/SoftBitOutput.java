package blocklock.receiver.output;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.equalize.SoftBits;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform;
import java.io.IOException;

/** An output of the log-likelihood ratios of each block's bits, positive for a 0. */
public abstract class SoftBitOutput implements Output {
  private final Constellation constellation;
  private final float[] ratios;

  private SoftBitOutput(Waveform waveform) {
    constellation = waveform.constellation();
    ratios = new float[new BlockLayout(waveform).symbolsPerBlock() * constellation.bitsPerSymbol()];
  }

  /** Little-endian floats to a path, or {@code -} for standard output. */
  public static Output toStream(String name, Waveform waveform) throws IOException {
    ByteOutput out = ByteOutput.open(name);
    int width = waveform.constellation().bitsPerSymbol();
    int inverted = waveform.bitMap().inverted(waveform.constellation());
    return new SoftBitOutput(waveform) {
      @Override
      void write(float[] values) throws IOException {
        for (int i = 0; i < values.length; i++) {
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
    return new SoftBitOutput(waveform) {
      @Override
      void write(float[] values) throws IOException {
        file.accept(values, values.length);
      }

      @Override
      public void close() throws IOException {
        file.close();
      }
    };
  }

  abstract void write(float[] values) throws IOException;

  @Override
  public final void accept(Block block) throws IOException {
    SoftBits.compute(constellation, block.symbols, block.variances, block.symbols.length(), ratios);
    write(ratios);
  }

  @Override
  public final boolean needsVariances() {
    return true;
  }
}
