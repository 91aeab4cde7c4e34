package blocklock.hw.file;

import blocklock.hw.BadInputException;
import blocklock.hw.DescribedSource;
import blocklock.hw.SampleCodec;
import blocklock.hw.SampleFormat;
import blocklock.hw.SkippableSource;
import blocklock.hw.StreamInfo;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns a container's runs of bytes into samples. */
final class RecordingSource implements SkippableSource, DescribedSource {
  static final String TRUNCATED = "is truncated: the whole samples that it has are read";
  static final String UNFINISHED = "holds more samples than its header says: it is read to the end";

  private static final int BUFFER_BYTES = 1 << 17;

  private final ByteInput input;
  private final Container container;
  private final FrameLayout layout;
  private final int frameBytes;
  private final SampleCodec codec;
  private final float scale;
  private final boolean swapsIq;
  private final Consumer<String> warnings;
  private final StreamInfo info;
  private final ByteBuffer bytes = ByteBuffer.allocateDirect(BUFFER_BYTES).limit(0);

  /** The first bytes, kept until there are enough to doubt a format that no header vouches for. */
  private @Nullable ByteBuffer firstBytes;

  private long bytesToSkip;
  private long leftInRun;
  private long lostBeforeBuffer;
  private long lostBeforeLastRead;
  private boolean damageReported;
  private volatile boolean closed;

  RecordingSource(
      String name,
      ByteInput input,
      Container container,
      FrameLayout layout,
      Clues clues,
      long firstSample,
      Consumer<String> warnings)
      throws IOException {
    this.input = input;
    this.container = container;
    this.layout = layout;
    this.warnings = warnings;
    SampleFormat format = layout.format();
    frameBytes = layout.bytes();
    codec = new SampleCodec(format);
    // A --format of other numbers overrules what the header says of its own.
    boolean asStated =
        container.clues().format().filter(own -> own.component() == format.component()).isPresent();
    scale = asStated ? 1 / container.fullScale() : 1;
    swapsIq = container.swapsIq() && !format.real();
    bytesToSkip = Math.min(firstSample, Long.MAX_VALUE / 2 / frameBytes) * frameBytes;
    if (container.clues().format().isEmpty()) {
      firstBytes = ByteBuffer.allocate(FormatGuess.BYTES);
    }
    OptionalLong count = OptionalLong.empty();
    if (!input.isStream()) {
      long frames = countFrames();
      if (firstSample > 0 && firstSample >= frames) {
        throw new BadInputException(
            "--start is at sample %d, but it has only %d samples".formatted(firstSample, frames));
      }
      count = OptionalLong.of(frames - firstSample);
    }
    info =
        new StreamInfo(
            name,
            clues.rateHz(),
            clues.frequencyHz(),
            firstSample,
            count,
            false,
            format.real(),
            format.clips());
  }

  /**
   * Walks a file's runs without reading them, so that damage is reported before the work starts.
   */
  private long countFrames() throws IOException {
    long total = 0;
    boolean cut = false;
    for (long run = container.nextRun(frameBytes);
        run != Container.NO_MORE;
        run = container.nextRun(frameBytes)) {
      long present = input.skip(run);
      cut |= present < run && run != ByteInput.ENDLESS;
      total += present;
    }
    container.rewind();
    if (total < frameBytes) {
      damageReported = true;
      warnings.accept("holds no samples");
    }
    reportDamage(cut || total % frameBytes != 0);
    return total / frameBytes;
  }

  @Override
  public Provenance provenance() {
    return container.provenance();
  }

  @Override
  public StreamInfo info() {
    return info;
  }

  @Override
  public int read(float[] re, float[] im, int max) throws IOException {
    lostBeforeLastRead = 0;
    try {
      if (closed || !fill()) {
        return END;
      }
    } catch (ClosedChannelException stopped) {
      return END;
    } catch (BadInputException error) {
      throw new BadInputException(info.description() + ": " + error.getMessage(), error);
    } catch (IOException error) {
      throw new IOException("cannot read " + info.description() + ": " + error.getMessage(), error);
    }
    int count = Math.min(max, bytes.remaining() / frameBytes);
    decode(swapsIq ? im : re, swapsIq ? re : im, count);
    if (count > 0) {
      lostBeforeLastRead = lostBeforeBuffer;
      lostBeforeBuffer = 0;
    }
    return count;
  }

  private void decode(float[] first, float[] second, int count) {
    if (layout.channels() == 1) {
      codec.decode(bytes, first, second, 0, count);
    } else {
      int start = bytes.position();
      int within = layout.channel() * layout.format().bytesPerSample();
      for (int i = 0; i < count; i++) {
        codec.decode(bytes.position(start + i * frameBytes + within), first, second, i, 1);
      }
      bytes.position(start + count * frameBytes);
    }
    if (scale != 1) {
      for (int i = 0; i < count; i++) {
        first[i] *= scale;
        second[i] *= scale;
      }
    }
  }

  @Override
  public void skip(long count) {
    int buffered = (int) Math.min(bytes.remaining(), count * frameBytes);
    bytes.position(bytes.position() + buffered);
    bytesToSkip += count * frameBytes - buffered;
  }

  /** Reads until a whole frame is buffered, and no longer. Returns false at the end. */
  private boolean fill() throws IOException {
    while (bytes.remaining() < frameBytes) {
      if (leftInRun == Container.NO_MORE) {
        return end(false);
      } else if (leftInRun == 0) {
        nextRun();
      } else if (!(bytesToSkip > 0 ? skipSome() : readSome())) {
        return end(leftInRun != ByteInput.ENDLESS);
      }
    }
    return true;
  }

  private void nextRun() throws IOException {
    leftInRun = container.nextRun(frameBytes);
    if (leftInRun != Container.NO_MORE && bytesToSkip == 0) {
      long lost = container.lostBeforeRun();
      boolean unknown = lost == UNKNOWN_LOSS || lostBeforeBuffer == UNKNOWN_LOSS;
      lostBeforeBuffer = unknown ? UNKNOWN_LOSS : lostBeforeBuffer + lost;
    }
  }

  private boolean skipSome() throws IOException {
    long skipped = input.skip(Math.min(bytesToSkip, leftInRun));
    bytesToSkip -= skipped;
    return advance(skipped);
  }

  private boolean readSome() throws IOException {
    int count = input.read(bytes.compact(), leftInRun);
    bytes.flip();
    ByteBuffer first = firstBytes;
    if (first != null && count > 0) {
      first.put(bytes.slice(bytes.limit() - count, Math.min(count, first.remaining())));
      if (!first.hasRemaining()) {
        checkFormat();
      }
    }
    return advance(count);
  }

  private boolean advance(long count) {
    if (count > 0 && leftInRun != ByteInput.ENDLESS) {
      leftInRun -= count;
    }
    return count > 0;
  }

  private boolean end(boolean early) throws BadInputException {
    leftInRun = Container.NO_MORE;
    if (bytesToSkip > 0) {
      throw new BadInputException("it ended before --start");
    }
    checkFormat();
    reportDamage(early || bytes.hasRemaining() || input.cutShort());
    return false;
  }

  private void checkFormat() {
    ByteBuffer first = firstBytes;
    firstBytes = null;
    if (first == null) {
      return;
    }
    Optional<FileKind> kind = FileKind.of(first.flip());
    if (kind.isPresent()) {
      warnings.accept(
          "begins with %s, which is read as samples: drop --format".formatted(kind.get().header()));
    } else {
      FormatGuess.otherThan(layout.format(), first)
          .ifPresent(
              guess ->
                  warnings.accept(
                      "is read as %s but looks like %s: try --format %s"
                          .formatted(layout.format(), guess, guess)));
    }
  }

  private void reportDamage(boolean truncated) {
    Optional<String> damage = container.damage();
    if (!damageReported && (truncated || damage.isPresent())) {
      damageReported = true;
      warnings.accept(damage.orElse(TRUNCATED));
    }
  }

  @Override
  public long lostBeforeLastRead() {
    return lostBeforeLastRead;
  }

  @Override
  public void close() throws IOException {
    closed = true;
    input.close();
  }
}
