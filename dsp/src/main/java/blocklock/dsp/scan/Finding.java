package blocklock.dsp.scan;

import blocklock.dsp.waveform.Waveform.Guard;

/**
 * A guard that passed its tests.
 *
 * @param turns the carrier's phase advance over a block, which only a prefix shows; else 0
 */
record Finding(
    Guard guard, Comb comb, BlockGrid grid, double blockSize, double contrast, double turns) {
  /** What a matched filter would gain from it, for ranking unrelated findings. */
  double weight() {
    return contrast * contrast * (1 - blockSize / period());
  }

  double period() {
    return grid.period();
  }
}
