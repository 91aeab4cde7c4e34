package blocklock.receiver.output;

import blocklock.dsp.demodulate.Block;
import blocklock.hw.SampleSink;
import java.io.IOException;

/** Equalized symbols to any sink of samples. */
public record SymbolOutput(SampleSink sink) implements Output {
  @Override
  public void accept(Block block) throws IOException {
    sink.write(block.symbols.re, block.symbols.im, 0, block.count);
  }

  @Override
  public void flush() throws IOException {
    sink.flush();
  }

  @Override
  public void close() throws IOException {
    sink.close();
  }
}
