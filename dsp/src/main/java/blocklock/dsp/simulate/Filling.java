package blocklock.dsp.simulate;

import blocklock.dsp.waveform.FramePlan;

/** Counts over a plan whose blocks may hold differing numbers of data symbols, or none. */
final class Filling {
  private final FramePlan plan;

  /** Running totals over one pattern, from 0 before its first block. */
  private final long[] symbols;

  private final long[] emptyBlocks;

  Filling(FramePlan plan) {
    this.plan = plan;
    symbols = new long[plan.patternBlocks() + 1];
    emptyBlocks = new long[symbols.length];
    for (int block = 0; block < plan.patternBlocks(); block++) {
      symbols[block + 1] = symbols[block] + symbolsIn(block);
      emptyBlocks[block + 1] = emptyBlocks[block] + (symbolsIn(block) == 0 ? 1 : 0);
    }
  }

  int symbolsIn(long block) {
    return plan.block(block).data().length;
  }

  long symbolsBefore(long block) {
    return before(block, symbols);
  }

  long emptyBlocksBefore(long block) {
    return before(block, emptyBlocks);
  }

  private long before(long block, long[] totals) {
    int period = plan.patternBlocks();
    return block / period * totals[period] + totals[plan.inPattern(block)];
  }
}
