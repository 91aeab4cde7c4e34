package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.BurstFinder.Burst;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Bursts that were seen and gave no lock. Each waits until no window of the search can lock on it
 * any more, and is only then reported.
 */
final class MissedBursts {
  private final Deque<Burst> waiting = new ArrayDeque<>();
  private final BlockSink sink;
  private final int decimation;

  MissedBursts(BlockSink sink, int decimation) {
    this.sink = sink;
    this.decimation = decimation;
  }

  void add(Burst burst) {
    waiting.add(burst);
  }

  /** Reports those that end by this sample of history. */
  void reportUpTo(double index) {
    while (!waiting.isEmpty() && waiting.peek().to() <= index) {
      Burst burst = waiting.remove();
      sink.burstMissed(burst.from() * decimation, burst.to() * decimation);
    }
  }

  /**
   * Blocks come from this sample on. Bursts in the signal's rise, or later, are part of the lock or
   * will be seen again.
   */
  void locked(double index, double riseStart) {
    waiting.removeIf(burst -> burst.from() >= riseStart);
    reportUpTo(index);
    waiting.clear();
  }
}
