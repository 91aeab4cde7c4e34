package blocklock.receiver.output;

import blocklock.dsp.coding.Deframer;
import blocklock.dsp.coding.PayloadFormat;
import blocklock.hw.BadInputException;
import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Decodes a file from soft bits and writes each frame where it belongs, in any order and however
 * often it comes. It keeps one bit of memory for each frame. One thread uses it at a time.
 */
public final class PayloadFile implements Closeable {
  private static final int RANGES_IN_MESSAGE = 8;

  /** Bytes {@code first} to {@code last} of the file, inclusive and counted from 0. */
  public record ByteRange(long first, long last) {
    @Override
    public String toString() {
      return first + "-" + last;
    }
  }

  private final Path path;
  private final PayloadFormat format;
  private final RandomAccessFile file;
  private final Deframer deframer;
  private BitSet received = new BitSet();
  private long length = -1;
  private long receivedBytes;
  private long foreignFrames;

  private PayloadFile(Path path, PayloadFormat format) throws IOException {
    this.path = path;
    this.format = format;
    file = new RandomAccessFile(path.toFile(), "rw");
    deframer = new Deframer(format, this::store);
  }

  /** Creates the file, which may exist only with {@code force}. */
  public static PayloadFile create(Path path, PayloadFormat format, boolean force)
      throws IOException {
    requireRegular(path);
    if (Files.exists(path) && !force) {
      throw new BadInputException(path + " exists; choose another name, or pass --force");
    }
    Files.newOutputStream(path).close();
    return new PayloadFile(path, format);
  }

  public static void requireRegular(Path path) throws BadInputException {
    if (path.toString().equals("-") || (Files.exists(path) && !Files.isRegularFile(path))) {
      throw new BadInputException(
          "--payload needs a regular file, which " + path + " is not: frames come in any order");
    }
  }

  /** Takes one block's log-likelihood ratios, positive for a 0 bit. */
  public void accept(float[] llrs, int count) throws IOException {
    try {
      deframer.accept(llrs, count);
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** Says that blocks were missed before the next one. */
  public void gap() {
    deframer.gap();
  }

  /** The length of the file that was sent, known once any frame has come. */
  public OptionalLong length() {
    return length < 0 ? OptionalLong.empty() : OptionalLong.of(length);
  }

  public long receivedBytes() {
    return receivedBytes;
  }

  public boolean complete() {
    return receivedBytes == length;
  }

  /** Frames that were left out because they belong to a file of another length. */
  public long foreignFrames() {
    return foreignFrames;
  }

  /** Every range that has not come, in order. It is empty while the length is unknown. */
  public Stream<ByteRange> missing() {
    long frames = format.framesFor(Math.max(0, length));
    return IntStream.iterate(
            received.nextClearBit(0),
            frame -> frame < frames,
            frame -> received.nextClearBit(endOfGap(frame)))
        .mapToObj(frame -> new ByteRange(positionOf(frame), positionOf(endOfGap(frame)) - 1));
  }

  /** One line that says what is missing, or nothing if the file is whole. */
  public Optional<String> shortfall() {
    if (complete()) {
      return Optional.empty();
    }
    if (length < 0) {
      return Optional.of(
          path + " is empty: no payload frame passed its CRC; check the waveform and the SNR");
    }
    List<ByteRange> shown = missing().limit(RANGES_IN_MESSAGE).toList();
    long more = missing().count() - shown.size();
    return Optional.of(
        (path + " lacks " + (length - receivedBytes) + " of its " + length + " bytes: ")
            + shown.stream().map(ByteRange::toString).collect(Collectors.joining(", "))
            + (more > 0 ? " and " + more + " more ranges" : ""));
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private void store(long fileLength, long position, byte[] bytes, int offset, int count) {
    // Idle frames alone may be the end of an earlier file, so they do not settle the length.
    if (fileLength != length && receivedBytes == 0) {
      length = fileLength;
      received = new BitSet((int) format.framesFor(length));
    }
    int frame = (int) (position / format.payloadBytes());
    if (fileLength != length) {
      foreignFrames++;
    } else if (count > 0 && !received.get(frame)) {
      try {
        file.seek(position);
        file.write(bytes, offset, count);
      } catch (IOException e) {
        throw new UncheckedIOException("cannot write " + path + ": " + e.getMessage(), e);
      }
      received.set(frame);
      receivedBytes += count;
    }
  }

  private int endOfGap(int frame) {
    int next = received.nextSetBit(frame);
    return next < 0 ? (int) format.framesFor(length) : next;
  }

  private long positionOf(int frame) {
    return Math.min(length, (long) frame * format.payloadBytes());
  }
}
