package blocklock.dsp.frontend;

import blocklock.dsp.kernel.Iq;

/**
 * The latest samples of a stream, found by their index in it. Any run of up to {@code longestRun}
 * lies in one piece, because the ring's start is repeated after its end. Before the stream's start
 * there are zeros.
 */
public final class History {
  private final Iq ring;
  private final int capacity;
  private final int longestRun;
  private long end;

  public History(int capacity, int longestRun) {
    this.capacity = Math.max(capacity, longestRun);
    this.longestRun = longestRun;
    ring = new Iq(this.capacity + longestRun);
  }

  /** The index after the newest sample. */
  public long end() {
    return end;
  }

  /** The index of the oldest sample still held. */
  public long oldest() {
    return end - capacity;
  }

  public void append(Iq samples, int from, int count) {
    while (count > 0) {
      int place = place(end);
      int run = Math.min(count, capacity - place);
      samples.copyTo(from, ring, place, run);
      if (place < longestRun) {
        samples.copyTo(from, ring, capacity + place, Math.min(run, longestRun - place));
      }
      end += run;
      from += run;
      count -= run;
    }
  }

  /** Takes a snapshot of a stretch of another history, under the same indexes. */
  public void copy(History other, long from, long to) {
    end = from;
    while (end < to) {
      int place = other.place(end);
      append(other.ring, place, (int) Math.min(to - end, other.capacity - place));
    }
  }

  /** Copies the samples from index {@code from} on to the start of {@code out}. */
  public void copyTo(long from, Iq out, int count) {
    for (int done = 0, run; done < count; done += run) {
      int place = place(from + done);
      run = Math.min(count - done, capacity - place);
      ring.copyTo(place, out, done, run);
    }
  }

  Iq ring() {
    return ring;
  }

  int place(long index) {
    return Math.floorMod(index, capacity);
  }
}
