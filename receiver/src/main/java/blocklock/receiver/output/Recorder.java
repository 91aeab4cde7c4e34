package blocklock.receiver.output;

import blocklock.dsp.kernel.Iq;
import blocklock.hw.SampleFormat;
import blocklock.hw.StreamInfo;
import blocklock.hw.file.RecordingHeader;
import blocklock.hw.file.SigmfWriter;
import blocklock.receiver.pipeline.SampleTap;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * Saves the raw stream as SigMF, with its gaps and retunes. Floats, so that a replay sees the same
 * samples.
 */
public final class Recorder implements SampleTap, Closeable {
  private static final long FLUSH_NANOS = 250_000_000;

  private final SigmfWriter writer;
  private long flushedNanos = System.nanoTime();

  /**
   * Replaces what is at {@code path}. Create it just before the stream starts, for the time's sake.
   */
  public Recorder(Path path, StreamInfo stream, double rateHz) throws IOException {
    this(path, stream, rateHz, Instant.now(), "");
  }

  /**
   * @param start when a live stream's first sample came
   * @param waveform a JSON object that says what the stream is received as; empty if not known
   */
  public Recorder(Path path, StreamInfo stream, double rateHz, Instant start, String waveform)
      throws IOException {
    RecordingHeader header =
        new RecordingHeader(
            OptionalDouble.of(rateHz),
            stream.frequencyHz(),
            stream.live() ? Optional.of(start) : Optional.empty(),
            stream.live() ? stream.description() : "",
            "Recorded by Blocklock",
            waveform);
    writer =
        SigmfWriter.create(
            path, stream.real() ? SampleFormat.parse("rf32_le") : SampleFormat.CF32, header, true);
  }

  @Override
  public void retuned(double frequencyHz) {
    writer.retune(frequencyHz);
  }

  @Override
  public void accept(Iq samples, int count, long lostBefore) throws IOException {
    writer.gap(lostBefore);
    writer.write(samples.re, samples.im, 0, count);
    long now = System.nanoTime();
    if (now - flushedNanos > FLUSH_NANOS) {
      flushedNanos = now;
      writer.flush();
    }
  }

  @Override
  public void close() throws IOException {
    writer.close();
  }
}
