package blocklock.receiver.page;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Constellation;
import blocklock.receiver.pipeline.BlockOutput;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Follows the blocks' quality and the lock, and copies a few blocks' symbols when asked. */
final class BlockProbe implements BlockOutput {
  private static final int TREND_ROWS = 600;
  private static final int LOCK_ROWS = 100;
  private static final int SYMBOLS = 3072;

  /** The mean squared error and the carrier offset; NaN in both where lock ended. */
  final RowRing trend = new RowRing(TREND_ROWS);

  /** 1 where lock was gained, and 0 where it ended. */
  final RowRing locks = new RowRing(LOCK_ROWS);

  /** That of the last block copied; null before. */
  volatile @Nullable Constellation constellation;

  private final Pace pace;
  private Iq symbols;
  private int filled;
  private double due;
  private double lastSample;
  private double errorSum;
  private double cfoSum;
  private int blocks;

  /** While true the symbols belong to the receiver's thread, and otherwise to the reader. */
  private volatile boolean wanted = true;

  BlockProbe(Pace pace, int symbolsPerBlock) {
    this.pace = pace;
    symbols = new Iq(SYMBOLS + symbolsPerBlock);
  }

  @Override
  public void accept(Block block) {
    if (wanted) {
      if (filled + block.count > symbols.length()) { // a standard's plan may outgrow its outline
        symbols = new Iq(SYMBOLS + block.count);
        filled = 0;
      }
      block.symbols.copyTo(0, symbols, filled, block.count);
      filled += block.count;
      constellation = block.constellation;
      wanted = filled + block.count <= SYMBOLS;
    }
    errorSum += block.error;
    cfoSum += block.cfoHz;
    blocks++;
    lastSample = block.startSample;
    if (lastSample >= due) {
      addPoint();
    }
  }

  @Override
  public void lockChanged(boolean locked, long sample) {
    if (locked) {
      due = pace.after((double) sample);
    } else {
      addPoint();
      trend.add(lastSample + 1, Double.NaN, Double.NaN);
    }
    locks.add((double) sample, locked ? 1 : 0, 0);
  }

  /** Shows the symbols of some whole blocks if they have come, and then asks for more. */
  void take(Consumer<Iq> reader) {
    if (!wanted) {
      takeLast(reader);
      wanted = true;
    }
  }

  /** Once the receiver has stopped: shows what there is. */
  void takeLast(Consumer<Iq> reader) {
    if (filled > 0) {
      reader.accept(SampleProbe.copy(symbols, filled));
      filled = 0;
    }
  }

  private void addPoint() {
    if (blocks > 0) {
      trend.add(lastSample, errorSum / blocks, cfoSum / blocks);
      errorSum = 0;
      cfoSum = 0;
      blocks = 0;
      due = pace.after(lastSample);
    }
  }
}
