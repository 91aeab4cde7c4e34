package blocklock.dsp.simulate;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Constellation;

/** Scores a receiver's blocks against the {@link Truth}, on one thread and without allocating. */
public final class ErrorCounter {
  private final Truth truth;
  private final Constellation constellation;
  private final int[] labels;
  private long lastBlock = -1;
  private long blocks;
  private long symbolCount;
  private long missingBlocks;
  private long strayBlocks;
  private long symbolErrors;
  private long bitErrors;

  public ErrorCounter(Truth truth) {
    this.truth = truth;
    constellation = truth.waveform().constellation();
    labels = new int[truth.symbolsPerBlock()];
  }

  /** Scores the data symbols of the block that the receiver says began at {@code startSample}. */
  public void accept(double startSample, Iq symbols) {
    long block = truth.nearestBlock(startSample);
    boolean near = Math.abs(startSample - truth.startSample(block)) <= truth.blockSpacing() / 2;
    if (!near || block <= lastBlock || !truth.labels(block, labels)) {
      strayBlocks++;
      return;
    }
    if (lastBlock >= 0) {
      missingBlocks += truth.dataBlocksBefore(block) - truth.dataBlocksBefore(lastBlock + 1);
    }
    lastBlock = block;
    blocks++;
    int count = truth.symbolsIn(block);
    symbolCount += count;
    for (int i = 0; i < count; i++) {
      int wrong = labels[i] ^ constellation.decide(symbols.re[i], symbols.im[i]);
      symbolErrors += Integer.signum(wrong);
      bitErrors += Integer.bitCount(wrong);
    }
  }

  /** The blocks that were scored. */
  public long blocks() {
    return blocks;
  }

  /** Data blocks that never came, between the first and the last that did. */
  public long missingBlocks() {
    return missingBlocks;
  }

  /** Blocks left unscored because they came twice, out of order, or where no data was sent. */
  public long strayBlocks() {
    return strayBlocks;
  }

  public long symbols() {
    return symbolCount;
  }

  public long symbolErrors() {
    return symbolErrors;
  }

  public long bitErrors() {
    return bitErrors;
  }

  /** Among the scored blocks; NaN before the first. */
  public double symbolErrorRate() {
    return (double) symbolErrors / symbols();
  }

  /** Among the scored blocks; NaN before the first. */
  public double bitErrorRate() {
    return (double) bitErrors / (symbols() * constellation.bitsPerSymbol());
  }
}
