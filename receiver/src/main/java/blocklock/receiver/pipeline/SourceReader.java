package blocklock.receiver.pipeline;

import blocklock.hw.SampleSource;
import blocklock.hw.Tunable;
import com.lmax.disruptor.RingBuffer;
import java.io.IOException;
import java.util.concurrent.locks.LockSupport;

/**
 * Fills the ring. A recording waits for room; a live source cannot, so it drops, counts and flags.
 */
@SuppressWarnings("NonAtomicVolatileUpdate") // one thread writes the counts; others only read
final class SourceReader implements Runnable {
  /** Long, since waking costs more than it gains while the stages have a whole ring to work on. */
  private static final long FULL_RING_NAP_NANOS = 400_000;

  /** The most that a radio's clock is taken to run slow by. */
  private static final double CLOCK_SLACK = 3e-4;

  /** The slots that a backlog may fill, so that the ring has room when the live samples follow. */
  private static final int BACKLOG_SLOTS = 16;

  final RateMeter meter;
  private final SampleSource source;
  private final RingBuffer<Slot> ring;
  private final Outcome outcome;
  private final Latency latency;
  private final boolean live;
  private final double nanosPerSample;
  private final int slotSamples;
  private final long limit;
  private final Slot spill;
  private long pendingLoss;
  private long dueNanos;
  private double frequencyHz;

  volatile long samples;
  volatile long sourceLost;
  volatile long ringDropped;
  volatile long gaps;
  volatile long unmeasuredGaps;
  volatile long startNanos;

  /** Reads until {@code limit} samples have come or been lost. */
  SourceReader(
      SampleSource source,
      double rateHz,
      long limit,
      RingBuffer<Slot> ring,
      int slotSamples,
      Outcome outcome,
      Latency latency) {
    this.source = source;
    this.ring = ring;
    this.outcome = outcome;
    this.latency = latency;
    this.slotSamples = slotSamples;
    this.limit = limit;
    live = source.info().live();
    frequencyHz = source.info().frequencyHz().orElse(Double.NaN);
    nanosPerSample = 1e9 / rateHz;
    spill = new Slot(slotSamples);
    meter = new RateMeter(rateHz);
  }

  @Override
  public void run() {
    try {
      source.start();
      startNanos = System.nanoTime();
      while (readOnce()) {}
    } catch (IOException | RuntimeException | Error error) {
      // A source that was closed to stop it may well complain.
      if (!outcome.stopping()) {
        outcome.fail(error);
      }
    } finally {
      Slot slot = ring.get(ring.getCursor() + 1);
      while (!ring.hasAvailableCapacity(1)) {
        LockSupport.parkNanos(FULL_RING_NAP_NANOS);
      }
      publish(slot, 0, true);
    }
  }

  private boolean readOnce() throws IOException {
    long left = limit - samples - sourceLost - ringDropped;
    if (left <= 0 || outcome.stopping()) {
      return false;
    }
    boolean backlog = source instanceof BackloggedSource spooled && spooled.hasBacklog();
    boolean room =
        ring.hasAvailableCapacity(live && backlog ? ring.getBufferSize() - BACKLOG_SLOTS : 1);
    if (!room && (backlog || !live)) {
      LockSupport.parkNanos(FULL_RING_NAP_NANOS);
      return true;
    }
    // The next slot is this thread's as soon as there is room, and is claimed once it is filled.
    Slot slot = room ? ring.get(ring.getCursor() + 1) : spill;
    int count = source.read(slot.samples.re, slot.samples.im, (int) Math.min(left, slotSamples));
    if (count <= 0) {
      return count != SampleSource.END;
    }
    long lost = source.lostBeforeLastRead();
    noteLoss(lost);
    if (lost == SampleSource.UNKNOWN_LOSS) {
      meter.restart();
    }
    if (live && !backlog) {
      meter.add(count + Math.max(0, lost), System.nanoTime());
    }
    if (room) {
      publish(slot, count, false);
    } else {
      ringDropped = ringDropped + count;
      addToGap(count);
    }
    if (live
        && 2 * count < slotSamples
        && 4 * ring.remainingCapacity() < 3L * ring.getBufferSize()) {
      // Behind a backlog, short reads would use up the slots. Letting samples gather costs nothing.
      LockSupport.parkNanos(Math.min(1_000_000, (long) (nanosPerSample * slotSamples / 2)));
    }
    return true;
  }

  private void noteLoss(long lost) {
    if (lost == SampleSource.UNKNOWN_LOSS) {
      unmeasuredGaps = unmeasuredGaps + 1;
    } else if (lost > 0) {
      sourceLost = sourceLost + lost;
    }
    if (lost != 0) {
      addToGap(lost);
    }
  }

  private void addToGap(long lost) {
    if (pendingLoss == 0) {
      gaps = gaps + 1;
    }
    // Where a gap is only partly measured, that part is what a recording of it can say.
    long known = Math.max(0, pendingLoss) + Math.max(0, lost);
    pendingLoss = known > 0 ? known : SampleSource.UNKNOWN_LOSS;
  }

  private void publish(Slot slot, int count, boolean last) {
    long now = System.nanoTime();
    dueNanos = due(now, count);
    samples = samples + count;
    slot.count = count;
    slot.last = last;
    slot.lostBefore = pendingLoss;
    slot.retunedHz = last ? Double.NaN : retunedHz();
    slot.endSample = samples;
    slot.dueNanos = dueNanos;
    slot.arrivedNanos = now;
    slot.readyNanos = now;
    pendingLoss = 0;
    if (!last) {
      long gatherNanos = live ? (long) ((count - 1) * nanosPerSample) : 0;
      latency.source().record(now - dueNanos + gatherNanos, 1, latency.steadyState().holds());
    }
    ring.publish(ring.next());
  }

  private double retunedHz() {
    double before = frequencyHz;
    // A backlog was taken before any retuning.
    SampleSource now =
        source instanceof BackloggedSource spooled && !spooled.hasBacklog()
            ? spooled.origin()
            : source;
    if (now instanceof Tunable radio) {
      frequencyHz = radio.frequencyHz().orElse(Double.NaN);
    }
    return frequencyHz == before ? Double.NaN : frequencyHz;
  }

  /**
   * Live samples are due by the stream's own clock, so that a stall in reading cannot hide. That
   * clock is known from the reads that came soonest.
   */
  private long due(long now, int count) {
    if (source instanceof PacedSource paced) {
      return paced.dueNanos();
    } else if (!live || samples == 0 || pendingLoss == SampleSource.UNKNOWN_LOSS) {
      return now;
    }
    return Math.min(
        now, dueNanos + (long) ((count + pendingLoss) * nanosPerSample * (1 + CLOCK_SLACK)) + 1);
  }
}
