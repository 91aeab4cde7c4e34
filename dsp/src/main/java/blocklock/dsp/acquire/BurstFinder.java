package blocklock.dsp.acquire;

import blocklock.dsp.acquire.EdgeDetector.Edge;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Sampler;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Finds bursts in a history by their edges. It reads through the waveform's own filter, in runs at
 * fixed places, so that neither a neighbour nor the size of the chunks has any effect. Times are in
 * samples of history.
 */
public final class BurstFinder {
  /** How a burst's stretch ends. */
  public enum End {
    /** The power falls there. */
    EDGE,
    /** The signal goes on. */
    OPEN,
    /** The power falls there, and the burst was reported before while it was still open. */
    LATE
  }

  /**
   * A stretch that is louder than what came before it or after it.
   *
   * @param rises whether it begins at an edge, and not merely where the search did
   * @param noise the floor's power in a filtered sample, or NaN
   */
  public record Burst(long from, long to, boolean rises, End end, double noise) {
    /** The same, where the samples stop. That ends a burst which was seen to begin. */
    public Burst cutShort() {
      return end == End.OPEN && rises ? new Burst(from, to, true, End.EDGE, noise) : this;
    }
  }

  private static final int RUN = 128;

  /** The fewest samples whose mean is taken for the floor: it is then right to 0.8 dB. */
  private static final int FLOOR_SAMPLES = 32;

  /** After a lock, the floor is first taken to lie at least this far below its signal. */
  private static final double LEAST_SNR = 8;

  private final EdgeDetector detector;
  private final Sampler sampler;
  private final Cursor cursor = new Cursor();

  private final Iq run = new Iq(RUN);
  private final Deque<Burst> found = new ArrayDeque<>();
  private final double step;
  private final double shortest;
  private final long horizon;
  private final long margin;
  private final long padding;
  private long origin;
  private long lastEdge;
  private double floor = Double.NaN;

  /** The burst that has begun and not ended. */
  private @Nullable Burst open;

  private boolean reported;

  /** A burst is reported when it has ended, or has lasted for {@code horizon}. */
  public BurstFinder(Tuning tuning, Interpolator filter, long horizon) {
    Waveform waveform = tuning.waveform();
    int guard = waveform.guardLengths().get(0);
    int period = waveform.blockSize() + guard;
    step = tuning.step();
    this.horizon = horizon;
    shortest = (2 * period - guard - waveform.blockSize() / 4.0) * step;
    detector = new EdgeDetector(waveform.cyclicPrefix() ? 0 : guard);
    sampler = new Sampler(filter, step, RUN);
    sampler.tune(tuning.centre());
    padding = waveform.cyclicPrefix() ? 0 : (long) (guard * step);
    margin = BurstAcquisition.margin(tuning, filter);
    cursor.step = step;
    cursor.frequency = tuning.centre();
    cursor.interpolating = tuning.resamples();
    restart(0);
  }

  /** Starts where nothing is known of what came before. A burst may be under way there. */
  public void restart(long index) {
    moveTo(index, Double.NaN);
    open = new Burst(index, index, false, End.OPEN, floor);
  }

  /**
   * Starts after the last block of a lock that had these powers. Any signal that goes on is a new
   * burst. The noise may be NaN.
   */
  public void resume(long index, double signal, double noise) {
    double likely = noise < signal / LEAST_SNR ? noise : signal / LEAST_SNR;
    floor = floor < 2 * likely && floor > likely / 16 ? floor : likely;
    moveTo(index + padding, floor);
    open = null;
  }

  /** The first sample that it has yet to read. */
  public long position() {
    return cursor.sample;
  }

  /** The start of a burst that has been seen and not yet reported, or else the greatest long. */
  public long earliestPending() {
    Burst burst = found.isEmpty() ? (reported ? null : open) : found.peek();
    return burst == null ? Long.MAX_VALUE : burst.from();
  }

  /** The next burst that the samples before {@code limit} show, if there is one. */
  public @Nullable Burst next(History history, long limit) {
    while (found.isEmpty() || found.peek().to() + margin > cursor.sample) {
      if (cursor.sample + RUN * step + reach() > limit) {
        return null;
      }
      scan(history, RUN);
      Burst burst = open;
      if (burst != null && !reported && cursor.sample - burst.from() > horizon) {
        report(burst, cursor.sample - margin, End.OPEN);
        // What has been there from the start, and stays, is no burst that could be missed.
        open = burst.rises() ? burst : null;
      }
    }
    return found.poll();
  }

  /** As {@link #next}, with no wait for what comes after {@code limit}. */
  public @Nullable Burst flush(History history, long limit) {
    int left = (int) Math.min(RUN, (limit - reach() - cursor.sample) / step);
    if (found.isEmpty() && left > 0) {
      scan(history, left);
    }
    if (found.isEmpty() && open != null && !reported) {
      report(open, limit, End.OPEN);
    }
    return found.poll();
  }

  private void moveTo(long index, double power) {
    origin = index;
    lastEdge = 0;
    cursor.sample = index;
    cursor.fraction = 0;
    detector.restart(power > 0 ? power : Double.NaN);
    found.clear();
    reported = false;
  }

  private void scan(History history, int count) {
    sampler.read(history, cursor, step, run, count);
    cursor.move(count);
    for (int from = 0; from < count; ) {
      from = detector.accept(run, from, count);
      Edge edge = detector.edge();
      if (edge != null) {
        take(edge);
      }
    }
  }

  private void take(Edge edge) {
    long at = origin + Math.round(edge.index() * step);
    Burst burst = open;
    if (edge.rising()) {
      boolean lasted = burst != null && at - burst.from() >= shortest;
      if (burst != null && burst.rises() && !reported) {
        // A stronger signal has cut in.
        report(burst, at, End.EDGE);
      }
      boolean quiet = burst == null || !burst.rises();
      if (quiet && edge.index() - lastEdge >= FLOOR_SAMPLES) {
        floor = edge.before();
      }
      open = new Burst(at, at, true, End.OPEN, quiet || !lasted ? floor : edge.before());
    } else {
      if (burst != null) {
        // With no floor known from before the burst, the one after it must do.
        double noise = Double.isNaN(burst.noise()) ? detector.level() : burst.noise();
        report(
            new Burst(burst.from(), at, burst.rises(), End.OPEN, noise),
            at,
            reported ? End.LATE : End.EDGE);
      }
      open = null;
    }
    reported = false;
    lastEdge = edge.index();
  }

  private void report(Burst burst, long to, End end) {
    reported = true;
    if (to - burst.from() >= shortest) {
      found.add(new Burst(burst.from(), to, burst.rises(), end, burst.noise()));
    }
  }

  private int reach() {
    return cursor.interpolating ? sampler.reach() + 1 : 0;
  }
}
