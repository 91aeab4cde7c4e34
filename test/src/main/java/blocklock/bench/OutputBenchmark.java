package blocklock.bench;

import blocklock.config.WaveformFiles;
import blocklock.dsp.demodulate.Block;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.SampleFormat;
import blocklock.hw.file.RecordingHeader;
import blocklock.hw.file.Recordings;
import blocklock.receiver.output.BitOutput;
import blocklock.receiver.output.Output;
import blocklock.receiver.output.SoftBitOutput;
import blocklock.receiver.output.SymbolOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.Optional;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** Each output writing a block to the null device. Its samples are the block's symbols. */
@SuppressWarnings("NullAway.Init")
public class OutputBenchmark extends StageBenchmark {
  private static final String NOWHERE = "/dev/null";

  /** What is written. */
  public enum Kind {
    SYMBOLS,
    BITS,
    SOFT_BITS
  }

  @Param public Kind kind;

  @Param({"ofdm-cp", "dvbt-2k"})
  public String waveform;

  private Block block;
  private Output output;

  @Setup
  public void prepare() throws IOException {
    Waveform sent = WaveformFiles.builtIn(waveform).waveform();
    int symbols = new BlockLayout(sent).symbolsPerBlock();
    block = new Block(symbols);
    KernelBenchmark.noise(symbols).copyTo(0, block.symbols, 0, symbols);
    Arrays.fill(block.variances, 0.01f);
    RecordingHeader header = RecordingHeader.of(sent.rate(), waveform);
    output =
        switch (kind) {
          case SYMBOLS ->
              new SymbolOutput(
                  Recordings.create(NOWHERE, Optional.of(SampleFormat.CF32), header, false));
          case BITS -> new BitOutput(NOWHERE, sent.constellation());
          case SOFT_BITS -> SoftBitOutput.toStream(NOWHERE, sent);
        };
  }

  @TearDown
  public void close() throws IOException {
    output.close();
  }

  @Override
  protected long run() throws IOException {
    output.accept(block);
    return block.symbols.length();
  }
}
