package blocklock.receiver.identify;

import blocklock.dsp.kernel.Iq;
import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import blocklock.receiver.pipeline.BackloggedSource;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a stream's first samples while they are looked at, and then plays the stream from its
 * start. A thread of its own reads a radio or a pipe all the while, so that neither overflows.
 */
public final class Spool implements BackloggedSource {
  /** 256 MB of them, or a quarter of the heap if that is less. */
  public static final long MOST_SAMPLES = Math.min(1 << 25, Runtime.getRuntime().maxMemory() / 32);

  private static final int PIECE_SAMPLES = 1 << 14;

  /** What a piece takes beyond its samples, in samples, so that tiny reads stay within bounds. */
  private static final int PIECE_OVERHEAD = 16;

  /** A look does not wait longer than this on a source that has fallen silent. */
  private static final long SILENCE_NANOS = 3_000_000_000L;

  private static final long WAIT_MILLIS = 50;

  private record Piece(Iq samples, long lostBefore) {}

  private final SampleSource source;
  private final StreamInfo info;
  private final Thread pump = new Thread(this::pump, "blocklock-spool");
  private final ArrayDeque<Piece> pieces = new ArrayDeque<>();

  /** The pieces again, for looks, which go back and forth among them. */
  private final List<Piece> looked = new ArrayList<>();

  private final Instant startTime = Instant.now();
  private long held;
  private long spooled;
  private long wanted;
  private long arrivedNanos;
  private boolean playing;
  private boolean stopping;
  private boolean pumping = true;
  private boolean ended;
  private @Nullable IOException failure;
  private volatile boolean caughtUp;
  private int offset;
  private long lost;

  /** Starts the source, and closes it when it is closed itself. */
  public Spool(SampleSource source) {
    this.source = source;
    info = source.info();
    wanted = info.sampleCount().isPresent() ? 0 : Long.MAX_VALUE;
    pump.setDaemon(true);
    pump.start();
  }

  /** A recording of up to {@code count} of the samples, from {@code first} on. */
  SampleSource look(long first, long count) {
    return new Look(first, count);
  }

  /** When the source was started. */
  public Instant startTime() {
    return startTime;
  }

  /** The samples that have been read so far. */
  public synchronized long samples() {
    return spooled;
  }

  /** Throws what has gone wrong with the source, if anything has. */
  synchronized void requireSound() throws IOException {
    if (failure != null) {
      throw failure;
    }
  }

  @Override
  public StreamInfo info() {
    return info;
  }

  @Override
  public synchronized void start() {
    playing = true;
    looked.clear();
  }

  @Override
  public SampleSource origin() {
    return source;
  }

  @Override
  public boolean hasBacklog() {
    return !caughtUp;
  }

  @Override
  public int read(float[] re, float[] im, int max) throws IOException {
    if (!caughtUp) {
      return readBacklog(re, im, max);
    }
    int count = source.read(re, im, max);
    lost = source.lostBeforeLastRead();
    return count;
  }

  @Override
  public long lostBeforeLastRead() {
    return lost;
  }

  @Override
  public void close() throws IOException {
    synchronized (this) {
      stopping = true;
      notifyAll();
    }
    source.close();
  }

  private synchronized int readBacklog(float[] re, float[] im, int max) throws IOException {
    Piece piece = pieces.peekFirst();
    if (piece == null) {
      // The source has one reader at a time, so the pump must have ended before it is read here.
      stopping = true;
      notifyAll();
      if (pumping) {
        pause();
        return 0;
      }
      requireSound();
      caughtUp = !ended;
      return ended ? END : 0;
    }
    int count = copy(piece, offset, re, im, max);
    lost = offset == 0 ? piece.lostBefore() : 0;
    offset += count;
    if (offset == piece.samples().length()) {
      pieces.removeFirst();
      held -= offset + PIECE_OVERHEAD;
      offset = 0;
    }
    return count;
  }

  private void pump() {
    Iq read = new Iq(PIECE_SAMPLES);
    long missing = 0;
    try {
      source.start();
      while (awaitTurn(missing != 0)) {
        int count = source.read(read.re, read.im, PIECE_SAMPLES);
        if (count == END) {
          end(null);
          return;
        } else if (count > 0) {
          missing = join(missing, source.lostBeforeLastRead());
          missing = keep(read, count, missing) ? 0 : join(missing, count);
        }
      }
    } catch (IOException error) {
      end(error);
    } catch (RuntimeException error) {
      end(new IOException(error.getMessage(), error));
    } finally {
      synchronized (this) {
        pumping = false;
        notifyAll();
      }
    }
  }

  /** A radio is never kept waiting. A loss must reach a piece before the pump may stop. */
  private synchronized boolean awaitTurn(boolean lossUntold) throws InterruptedIOException {
    while (!stopping && !info.live() && (playing || spooled >= wanted || held >= MOST_SAMPLES)) {
      pause();
    }
    return !stopping || (lossUntold && playing);
  }

  /** False if there is no room, and the samples are lost. */
  private synchronized boolean keep(Iq read, int count, long lostBefore) {
    if (held >= MOST_SAMPLES) {
      return false;
    }
    Piece piece = new Piece(new Iq(count), lostBefore);
    read.copyTo(0, piece.samples(), 0, count);
    pieces.add(piece);
    if (!playing) {
      looked.add(piece);
    }
    held += count + PIECE_OVERHEAD;
    spooled += count;
    arrivedNanos = System.nanoTime();
    notifyAll();
    return true;
  }

  private synchronized void end(@Nullable IOException why) {
    ended = true;
    failure = why;
  }

  private synchronized void pause() throws InterruptedIOException {
    try {
      TimeUnit.MILLISECONDS.timedWait(this, WAIT_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for samples");
    }
  }

  /** Two losses as one: what is known of their length, if anything is. */
  private static long join(long one, long other) {
    long known = Math.max(0, one) + Math.max(0, other);
    return known > 0 ? known : Math.min(one, other);
  }

  private static int copy(Piece piece, int from, float[] re, float[] im, int max) {
    int count = Math.min(max, piece.samples().length() - from);
    System.arraycopy(piece.samples().re, from, re, 0, count);
    System.arraycopy(piece.samples().im, from, im, 0, count);
    return count;
  }

  private final class Look implements SampleSource {
    private final long first;
    private final long end;
    private int index;
    private long pieceStart;
    private long position;
    private long lostBefore;

    Look(long first, long count) {
      this.first = first;
      end = first + count;
      position = first;
    }

    @Override
    public StreamInfo info() {
      return new StreamInfo(
          info.description(),
          info.rateHz(),
          info.frequencyHz(),
          first,
          OptionalLong.empty(),
          false,
          info.real(),
          info.clips());
    }

    @Override
    public int read(float[] re, float[] im, int max) throws IOException {
      synchronized (Spool.this) {
        for (; position < end && awaitPiece(); index++) {
          Piece piece = looked.get(index);
          if (position < pieceStart + piece.samples().length()) {
            int count =
                copy(
                    piece,
                    (int) (position - pieceStart),
                    re,
                    im,
                    (int) Math.min(max, end - position));
            lostBefore = position == pieceStart ? piece.lostBefore() : 0;
            position += count;
            return count;
          }
          pieceStart += piece.samples().length();
        }
        return END;
      }
    }

    @Override
    public long lostBeforeLastRead() {
      return lostBefore;
    }

    @Override
    public void close() {}

    /** False if the next piece will not come. */
    private boolean awaitPiece() throws IOException {
      while (index >= looked.size()) {
        boolean silent =
            spooled > 0
                && info.sampleCount().isEmpty()
                && System.nanoTime() - arrivedNanos > SILENCE_NANOS;
        if (!pumping || held >= MOST_SAMPLES || silent) {
          return false;
        }
        wanted = Math.max(wanted, Math.min(end, spooled + 16 * PIECE_SAMPLES));
        Spool.this.notifyAll();
        pause();
      }
      return true;
    }
  }
}
