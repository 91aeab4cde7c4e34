package blocklock.dsp.scan;

import java.util.function.IntUnaryOperator;

/** Consecutive indexes and the sum of their scores. */
record Run(int start, int length, int score) {
  /** The run with the highest sum among {@code count} indexes; empty if no score is positive. */
  static Run best(int count, IntUnaryOperator scoreOfIndex) {
    Run best = new Run(0, 0, 0);
    for (int index = 0, start = 0, score = 0; index < count; index++) {
      score += scoreOfIndex.applyAsInt(index);
      if (score <= 0) {
        start = index + 1;
        score = 0;
      } else if (score > best.score) {
        best = new Run(start, index + 1 - start, score);
      }
    }
    return best;
  }
}
