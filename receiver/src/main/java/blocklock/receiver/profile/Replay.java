package blocklock.receiver.profile;

import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;

/** The head of a recording, kept in memory so that it can be played again and again. */
public final class Replay {
  /** 64 MB of them. */
  public static final int MOST_SAMPLES = 1 << 23;

  /** A pipe may flow no faster than its rate, so no more than this is waited for. */
  private static final double PIPE_SECONDS = 2;

  /** Small, so that the reads are many and have warmed the source's code before it is timed. */
  private static final int PIECE_SAMPLES = 512;

  private static final int MOST_PIECES = 1 << 16;

  private static final class Piece {
    final float[] re;
    final float[] im;
    final long lostBefore;

    Piece(float[] re, float[] im, int count, long lostBefore) {
      this.re = Arrays.copyOf(re, count);
      this.im = Arrays.copyOf(im, count);
      this.lostBefore = lostBefore;
    }
  }

  private final SampleSource source;
  private final List<Piece> pieces = new ArrayList<>();
  private long samples;
  private boolean whole;

  /** Reads the head. The caller closes the source. */
  Replay(SampleSource source, double rateHz, BooleanSupplier cancelled) throws IOException {
    this.source = source;
    double most =
        source.info().sampleCount().isPresent()
            ? MOST_SAMPLES
            : Math.min(MOST_SAMPLES, PIPE_SECONDS * rateHz);
    float[] re = new float[PIECE_SAMPLES];
    float[] im = new float[PIECE_SAMPLES];
    source.start();
    while (!whole && samples <= most && pieces.size() < MOST_PIECES && !cancelled.getAsBoolean()) {
      int count = source.read(re, im, PIECE_SAMPLES);
      whole = count == SampleSource.END;
      if (count > 0) {
        pieces.add(new Piece(re, im, count, source.lostBeforeLastRead()));
        samples += count;
      }
    }
  }

  long samples() {
    return samples;
  }

  /** Whether the head is all there is. */
  boolean whole() {
    return whole;
  }

  /** The head without end. Each joint is announced as a gap, which counts as no dropped sample. */
  SampleSource loop() {
    return new Player(true);
  }

  /** The head, then the rest from the source. Only one such player may read past the head. */
  SampleSource once() {
    return new Player(false);
  }

  private final class Player implements SampleSource {
    private final boolean loops;
    private int index;
    private int offset;
    private long lost;

    Player(boolean loops) {
      this.loops = loops && samples > 0;
    }

    @Override
    public StreamInfo info() {
      StreamInfo info = source.info();
      return new StreamInfo(
          info.description(),
          info.rateHz(),
          info.frequencyHz(),
          info.firstSample(),
          OptionalLong.empty(),
          false,
          info.real(),
          info.clips());
    }

    @Override
    public int read(float[] re, float[] im, int max) throws IOException {
      if (index < pieces.size()) {
        lost = offset == 0 ? pieces.get(index).lostBefore : 0;
      } else if (loops) {
        index = 0;
        lost = UNKNOWN_LOSS;
      } else if (whole) {
        return END;
      } else {
        int count = source.read(re, im, max);
        lost = source.lostBeforeLastRead();
        return count;
      }
      int count = 0;
      do {
        count += copy(re, im, count, max - count);
      } while (count < max && index < pieces.size() && pieces.get(index).lostBefore == 0);
      return count;
    }

    @Override
    public long lostBeforeLastRead() {
      return lost;
    }

    @Override
    public void close() throws IOException {
      if (!loops) {
        source.close();
      }
    }

    private int copy(float[] re, float[] im, int at, int max) {
      Piece piece = pieces.get(index);
      int count = Math.min(max, piece.re.length - offset);
      System.arraycopy(piece.re, offset, re, at, count);
      System.arraycopy(piece.im, offset, im, at, count);
      offset += count;
      if (offset == piece.re.length) {
        index++;
        offset = 0;
      }
      return count;
    }
  }
}
