package blocklock.receiver.page;

import blocklock.dsp.kernel.Iq;
import blocklock.hw.StreamInfo;
import blocklock.receiver.pipeline.SampleTap;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ObjLongConsumer;

/**
 * Copies runs of the source's samples for one reader. A buffer is filled only once the reader has
 * handed it back, so without a reader nothing more is copied.
 */
final class SampleProbe implements SampleTap {
  private final Iq[] buffers;
  private final long[] starts;
  private final Pace pace;
  private long position;
  private long due;
  private int filled;
  private final AtomicLong written = new AtomicLong();
  private final AtomicLong taken = new AtomicLong();

  SampleProbe(StreamInfo stream, Pace pace, int runs, int runLength) {
    this.pace = pace;
    buffers = new Iq[runs];
    Arrays.setAll(buffers, unused -> new Iq(runLength));
    starts = new long[runs];
    position = stream.firstSample();
  }

  @Override
  public void accept(Iq samples, int count, long lostBefore) {
    if (lostBefore != 0) {
      filled = 0;
    }
    long end = position + count;
    long from = Math.max(position, due);
    while (from < end && written.get() - taken.get() < buffers.length) {
      int index = index(written.get());
      Iq buffer = buffers[index];
      int length = (int) Math.min(end - from, buffer.length() - filled);
      samples.copyTo((int) (from - position), buffer, filled, length);
      starts[index] = from - filled;
      filled += length;
      from += length;
      if (filled == buffer.length()) {
        filled = 0;
        due = (long) pace.after((double) starts[index]);
        from = Math.max(from, due);
        written.incrementAndGet();
      }
    }
    position = end;
  }

  /** Shows each whole run and its first sample's index, then hands its buffer back. */
  void take(ObjLongConsumer<Iq> reader) {
    long end = written.get();
    for (long run = taken.get(); run < end; run = taken.incrementAndGet()) {
      reader.accept(buffers[index(run)], starts[index(run)]);
    }
  }

  /**
   * Once the receiver has stopped: the same, or what there is of the first run if none is whole.
   */
  void takeLast(ObjLongConsumer<Iq> reader) {
    if (written.get() == 0 && filled > 0) {
      reader.accept(copy(buffers[0], filled), starts[0]);
    }
    take(reader);
  }

  static Iq copy(Iq samples, int count) {
    Iq copy = new Iq(count);
    samples.copyTo(0, copy, 0, count);
    return copy;
  }

  private int index(long run) {
    return (int) (run % buffers.length);
  }
}
