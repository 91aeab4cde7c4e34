package blocklock.dsp.simulate;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.Waveform;
import java.util.function.Supplier;

/**
 * What a {@link Transmission} sends and where, for scoring only. It is worked out and not stored,
 * so it holds for any block, past or to come. Any thread may ask that may ask the data source.
 */
public final class Truth {
  private final Waveform waveform;
  private final Timeline timeline;
  private final DataSource data;
  private final int symbolsPerBlock;
  private final Filling filling;
  private final Supplier<Paths> paths;

  Truth(
      Waveform waveform,
      Timeline timeline,
      DataSource data,
      int symbolsPerBlock,
      Supplier<Paths> paths) {
    this.waveform = waveform;
    this.timeline = timeline;
    this.data = data;
    this.symbolsPerBlock = symbolsPerBlock;
    this.paths = paths;
    filling = new Filling(FramePlan.of(waveform));
  }

  public Waveform waveform() {
    return waveform;
  }

  /** The data symbols in a block; where blocks differ, in the fullest. */
  public int symbolsPerBlock() {
    return symbolsPerBlock;
  }

  /** The data symbols in this block, which are the first so many of its {@link #labels}. */
  public int symbolsIn(long block) {
    return DataBlocks.carriesData(waveform, block) ? filling.symbolsIn(block) : 0;
  }

  /** How many of the blocks before this one hold data. */
  long dataBlocksBefore(long block) {
    return DataBlocks.before(waveform, block) - filling.emptyBlocksBefore(block);
  }

  /** Writes a block's labels, or returns false for a differential reference, which has none. */
  public boolean labels(long block, int[] labels) {
    boolean carriesData = DataBlocks.carriesData(waveform, block);
    if (carriesData) {
      data.labels(DataBlocks.before(waveform, block), labels);
    }
    return carriesData;
  }

  /** Where a block begins on the first path, in output samples as they are delivered. */
  public double startSample(long block) {
    return timeline.startSample(block);
  }

  /** The block that starts nearest to a delivered sample. */
  public long nearestBlock(double sample) {
    return timeline.nearestBlock(sample);
  }

  /** How many blocks lie wholly within the first {@code samples} that are delivered. */
  public long blocksEndedBy(long samples) {
    for (long block = nearestBlock((double) samples); block >= 0; block--) {
      if (timeline.endSample(block) <= samples + 0.5) {
        return block + 1;
      }
    }
    return 0;
  }

  /** The length of a block and its guard in output samples. */
  public double blockSpacing() {
    return waveform.blockLength(0) / timeline.step();
  }

  /** A new array of the channel's taps in the middle of a block, with the echo as it is now. */
  public Iq taps(long block) {
    Paths now = paths.get();
    Iq taps = new Iq(now.longestDelay() + 1);
    double middle = (timeline.startTime(block) + timeline.endTime(block)) / 2.0;
    for (int path = 0; path < now.count(); path++) {
      now.gain(path, middle, taps, now.delay(path));
    }
    return taps;
  }
}
