package blocklock.hw.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import blocklock.hw.BadInputException;
import java.io.Closeable;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * The bytes of a file, part of a file, or a pipe, unpacked if they are compressed. Closing it from
 * any thread ends a read.
 */
final class ByteInput implements Closeable {
  /** The length of what only its end will tell. */
  static final long ENDLESS = Long.MAX_VALUE;

  private final ByteBuffer ahead = ByteBuffer.allocateDirect(FormatGuess.BYTES).limit(0);
  private volatile Storage storage;
  private long origin;
  private long length;
  private boolean stream;
  private long position;

  private ByteInput(Storage storage, long origin, long length, boolean stream) {
    this.storage = storage;
    this.origin = origin;
    this.length = length;
    this.stream = stream;
  }

  static ByteInput standardInput() {
    FileChannel channel = new FileInputStream(FileDescriptor.in).getChannel();
    return new ByteInput(new Storage.Channel(channel, false), 0, ENDLESS, true);
  }

  static ByteInput open(Path path) throws IOException {
    if (Files.isDirectory(path)) {
      throw new BadInputException(path + " is a folder: name a recording in it");
    }
    boolean file = Files.isRegularFile(path);
    long length = file ? Files.size(path) : ENDLESS;
    return new ByteInput(new Storage.Channel(FileChannel.open(path), file), 0, length, !file);
  }

  /** Up to {@code count} bytes of a rereadable input. Closing either input closes both. */
  ByteInput part(long from, long count) {
    long present = Math.max(0, Math.min(count, length - from));
    return new ByteInput(storage, origin + from, present, stream);
  }

  /** Gives the unpacked bytes from now on, if the input begins as compressed data does. */
  boolean unpackIfCompressed() throws IOException {
    Optional<Compression> compression = Compression.of(this);
    if (compression.isPresent()) {
      ByteInput packed = part(0, length);
      packed.ahead.clear().put(ahead).flip();
      restart(new Unpacker(compression.get(), packed), ENDLESS);
      stream = true;
    }
    return compression.isPresent();
  }

  /** Gives the items of the rows that follow in turn, one from each row. Not for streams. */
  void interleave(int rows, long rowBytes, int itemBytes) {
    restart(
        new Interleaver(storage, origin + position, rows, rowBytes, itemBytes), rows * rowBytes);
  }

  private void restart(Storage replacement, long newLength) {
    storage = replacement;
    origin = 0;
    length = newLength;
    seek(0);
  }

  /** Whether the only way to a later byte is through all those before it. */
  boolean isStream() {
    return stream;
  }

  boolean rereadable() {
    return storage.rereadable();
  }

  /** Whether compressed data was found to break off. */
  boolean cutShort() {
    return storage.cutShort();
  }

  long position() {
    return position;
  }

  long remaining() {
    return length == ENDLESS ? ENDLESS : length - position;
  }

  /** Only if it is {@link #rereadable}. */
  void seek(long to) {
    position = Math.min(to, length);
    ahead.limit(0);
  }

  /**
   * The next {@code count} bytes, fewer only at the end, from index 0. Valid until the next call.
   */
  ByteBuffer peek(int count) throws IOException {
    ahead.compact();
    while (ahead.position() < count) {
      if (fetch(ahead, position + ahead.position(), count - ahead.position()) < 0) {
        break;
      }
    }
    return ahead.flip();
  }

  /** The same as text, with a character for each byte. */
  String peekText(int count) throws IOException {
    ByteBuffer bytes = peek(count);
    return ISO_8859_1.decode(bytes.slice(0, Math.min(count, bytes.limit()))).toString();
  }

  /** Returns how many bytes there were to skip. */
  long skip(long count) throws IOException {
    long from = position;
    if (!stream) {
      seek(position + Math.min(count, remaining()));
    }
    while (stream && position - from < count) {
      int wanted = (int) Math.min(count - (position - from), ahead.capacity());
      int step = Math.min(wanted, peek(wanted).remaining());
      if (step == 0) {
        break;
      }
      ahead.position(step);
      position += step;
    }
    return position - from;
  }

  /** Reads what is at hand, up to {@code max} bytes. Returns the count, or -1 at the end. */
  int read(ByteBuffer into, long max) throws IOException {
    int count = (int) Math.min(max, into.remaining());
    if (ahead.hasRemaining()) {
      count = Math.min(count, ahead.remaining());
      into.put(into.position(), ahead, ahead.position(), count).position(into.position() + count);
      ahead.position(ahead.position() + count);
    } else {
      count = fetch(into, position, count);
    }
    position += Math.max(0, count);
    return count;
  }

  private int fetch(ByteBuffer into, long from, int count) throws IOException {
    if (from >= length) {
      return -1;
    }
    int limit = into.limit();
    into.limit(into.position() + (int) Math.min(count, length - from));
    try {
      return storage.read(into, origin + from);
    } finally {
      into.limit(limit);
    }
  }

  @Override
  public void close() throws IOException {
    storage.close();
  }
}
