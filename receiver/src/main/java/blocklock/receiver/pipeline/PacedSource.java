package blocklock.receiver.pipeline;

import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import java.io.IOException;
import java.util.concurrent.locks.LockSupport;

/** Plays a source at its own rate: no sample comes before it is due. */
public final class PacedSource implements SampleSource {
  /** Samples gather for this long between reads, beyond the time that waking takes. */
  private static final long NAP_NANOS = 20_000;

  private final SampleSource source;
  private final double nanosPerSample;
  private final boolean live;
  private long startNanos;
  private long position;

  /** With {@code live}, a receiver that falls behind drops samples, as it would a radio's. */
  public PacedSource(SampleSource source, double rateHz, boolean live) {
    this.source = source;
    this.live = live;
    nanosPerSample = 1e9 / rateHz;
  }

  @Override
  public StreamInfo info() {
    StreamInfo info = source.info();
    return new StreamInfo(
        info.description(),
        info.rateHz(),
        info.frequencyHz(),
        info.firstSample(),
        info.sampleCount(),
        live,
        info.real(),
        info.clips());
  }

  @Override
  public void start() throws IOException {
    source.start();
    startNanos = System.nanoTime();
  }

  @Override
  public int read(float[] re, float[] im, int max) throws IOException {
    if (waiting() < max) {
      LockSupport.parkNanos(Math.max(live ? NAP_NANOS : 2_000_000, (long) nanosPerSample));
    }
    int wanted = (int) Math.min(max, waiting());
    int count = wanted <= 0 ? 0 : source.read(re, im, wanted);
    position += Math.max(0, count);
    return count;
  }

  @Override
  public long lostBeforeLastRead() {
    return source.lostBeforeLastRead();
  }

  @Override
  public void close() throws IOException {
    source.close();
  }

  /** When the last sample read was due. */
  long dueNanos() {
    return startNanos + (long) (position * nanosPerSample);
  }

  private long waiting() {
    return (long) ((System.nanoTime() - startNanos) / nanosPerSample) - position;
  }
}
