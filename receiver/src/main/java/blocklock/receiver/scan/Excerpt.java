package blocklock.receiver.scan;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.scan.BlockScanner;
import blocklock.hw.SampleSource;
import blocklock.hw.SkippableSource;
import blocklock.hw.StreamInfo;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** As many consecutive samples as one scan takes, and the index of the first. */
public record Excerpt(long firstSample, Iq samples) {
  private static final int MOST_PER_FILE = 64;
  private static final int LISTENING_SECONDS = 3;
  private static final int STRETCH = 4096;

  /** Noise alone never makes one excerpt this much louder than another. */
  private static final double LOUDER = 1.15;

  /**
   * The loudest excerpt and then the first, or the first alone. A long file is sampled evenly; a
   * radio or a pipe is heard for a few seconds.
   *
   * @param limit how many samples to consider, in place of those seconds
   */
  public static List<Excerpt> choose(SampleSource source, OptionalLong limit) throws IOException {
    StreamInfo info = source.info();
    long total = Math.min(limit.orElse(Long.MAX_VALUE), info.sampleCount().orElse(Long.MAX_VALUE));
    boolean timed = limit.isEmpty() && info.sampleCount().isEmpty();
    long stride =
        info.sampleCount().isPresent()
            ? (total - BlockScanner.MAX_SAMPLES) / (MOST_PER_FILE - 1)
            : 0;
    source.start();
    Reader reader = new Reader(source, total, timed);
    Excerpt first = reader.next(new Iq(BlockScanner.MAX_SAMPLES));
    Excerpt loudest = first;
    double highest = first.loudness();
    Iq spare = new Iq(BlockScanner.MAX_SAMPLES);
    for (int count = 1;
        !reader.ended && (stride <= BlockScanner.MAX_SAMPLES || count < MOST_PER_FILE);
        count++) {
      reader.skip(stride - BlockScanner.MAX_SAMPLES);
      Excerpt next = reader.next(spare);
      double loudness = next.loudness();
      if (loudness > LOUDER * highest) {
        loudest = next;
        highest = loudness;
        spare = new Iq(BlockScanner.MAX_SAMPLES);
      }
    }
    return loudest.equals(first) ? List.of(first) : List.of(loudest, first);
  }

  /** The peak finds a burst, and the mean prefers an excerpt that the signal fills. */
  private double loudness() {
    double peak = 0;
    double mean = 0;
    for (int from = 0; from + STRETCH <= samples.length(); from += STRETCH) {
      double power = samples.meanPower(from, STRETCH);
      if (Double.isFinite(power)) {
        peak = Math.max(peak, power);
        mean += power * STRETCH / BlockScanner.MAX_SAMPLES;
      }
    }
    return peak + mean;
  }

  private static final class Reader {
    private final SampleSource source;
    private final long total;
    private final Iq chunk = new Iq(1 << 14);
    private final CompletableFuture<Void> timeUp = new CompletableFuture<>();
    private boolean timerWanted;
    private long position;
    private boolean ended;

    Reader(SampleSource source, long total, boolean timed) {
      this.source = source;
      this.total = total;
      timerWanted = timed;
    }

    void skip(long count) {
      if (count > 0 && source instanceof SkippableSource file) {
        file.skip(count);
        position += count;
      }
    }

    Excerpt next(Iq into) throws IOException {
      long first = source.info().firstSample() + position;
      int filled = 0;
      while (filled < into.length() && !ended) {
        int wanted =
            (int) Math.min(total - position, Math.min(chunk.length(), into.length() - filled));
        int count = source.read(chunk.re, chunk.im, wanted);
        startTimer();
        if (count > 0) {
          chunk.copyTo(0, into, filled, count);
          filled += count;
          position += count;
        }
        ended = count == SampleSource.END || position == total || timeUp.isDone();
      }
      if (filled == into.length()) {
        return new Excerpt(first, into);
      }
      Iq part = new Iq(filled);
      into.copyTo(0, part, 0, filled);
      return new Excerpt(first, part);
    }

    /** A live source's reads return by themselves; a silent pipe's must be ended by closing it. */
    private void startTimer() {
      if (timerWanted) {
        timerWanted = false;
        CompletableFuture.delayedExecutor(LISTENING_SECONDS, TimeUnit.SECONDS)
            .execute(this::stopListening);
      }
    }

    private void stopListening() {
      timeUp.complete(null);
      try {
        if (!source.info().live()) {
          source.close();
        }
      } catch (IOException error) {
        throw new UncheckedIOException(error);
      }
    }
  }
}
