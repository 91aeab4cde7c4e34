package blocklock.hw.net;

import blocklock.hw.SampleSource;

/**
 * Counts the samples that are missing between GNU Radio's messages. Their indices count items, and
 * an item may be a vector of samples, whose length nothing states. Two messages with none lost
 * between them show it; a loss makes it look shorter, so the longest that was seen holds.
 */
final class ItemCounter {
  private long lastIndex = TagHeader.ABSENT;
  private long lastSamples;

  /** 0 until it is known. */
  private long itemSamples;

  /** The loss, as a source reports it, before a message whose first item has this index. */
  long lostBefore(long index, int samples) {
    long lost = lastIndex == TagHeader.ABSENT ? 0 : lostOver(index - lastIndex);
    lastIndex = index;
    lastSamples = samples;
    return lost;
  }

  private long lostOver(long items) {
    if (items == 0 && lastSamples == 0) {
      return 0;
    }
    if (items <= 0) {
      itemSamples = 0; // the flowgraph has started again
      return SampleSource.UNKNOWN_LOSS;
    }
    if (lastSamples % items == 0) {
      itemSamples = Math.max(itemSamples, lastSamples / items);
    }
    boolean countable = itemSamples > 0 && items <= Long.MAX_VALUE / itemSamples;
    long lost = countable ? items * itemSamples - lastSamples : -1;
    return lost < 0 ? SampleSource.UNKNOWN_LOSS : lost;
  }
}
