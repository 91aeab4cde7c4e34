package blocklock.receiver.diagnose;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Constellation;
import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import blocklock.receiver.pipeline.BlockOutput;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.ReceiverBuilder;
import blocklock.receiver.pipeline.Status;
import blocklock.receiver.standard.Decoded;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * What a reception of some samples came to. Nothing of it is written anywhere.
 *
 * @param shows the constellation that the symbols clearly show, if any
 */
public record Trial(Status status, Optional<Decoded> decoded, Optional<Constellation> shows) {
  /** Receives all that a source gives, or for a standard until it has decoded something. */
  public static Trial of(ReceiverBuilder builder, SampleSource source) {
    ConstellationFit fit = new ConstellationFit(builder.tuning(source.info()).waveform());
    Stopper stopper = new Stopper();
    Receiver receiver = builder.output(fit).output(stopper).build(source);
    stopper.receiver = receiver;
    try {
      return new Trial(receiver.run(), receiver.decoded(), fit.best());
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }

  /** The same for samples of a stream that have been kept. */
  public static Trial of(ReceiverBuilder builder, StreamInfo stream, Iq samples) {
    return of(builder, new Kept(stream, samples));
  }

  /** Whether a waveform gave blocks, or a standard something that passed its check. */
  public boolean received() {
    return decoded
        .map(what -> what.anything() || what.refusal().isPresent())
        .orElse(status.blocks() > 0);
  }

  private static final class Stopper implements BlockOutput {
    private @Nullable Receiver receiver;

    @Override
    public void accept(Block block) {
      if (receiver != null && receiver.decoded().filter(Decoded::anything).isPresent()) {
        receiver.stop();
      }
    }
  }

  private static final class Kept implements SampleSource {
    private final StreamInfo stream;
    private final Iq samples;
    private int position;

    Kept(StreamInfo stream, Iq samples) {
      this.stream = stream;
      this.samples = samples;
    }

    @Override
    public StreamInfo info() {
      return new StreamInfo(
          stream.description(),
          stream.rateHz(),
          stream.frequencyHz(),
          0,
          OptionalLong.of(samples.length()),
          false,
          stream.real(),
          stream.clips());
    }

    @Override
    public int read(float[] re, float[] im, int max) {
      int count = Math.min(max, samples.length() - position);
      System.arraycopy(samples.re, position, re, 0, count);
      System.arraycopy(samples.im, position, im, 0, count);
      position += count;
      return count == 0 ? END : count;
    }

    @Override
    public void close() {}
  }
}
