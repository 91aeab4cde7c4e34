package blocklock.hw.file;

import blocklock.hw.BadInputException;
import java.io.Closeable;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** The bytes of a file, part of a file, or a pipe. Closing it from any thread ends a read. */
final class ByteInput implements Closeable {
  /** The length of what only its end will tell. */
  static final long ENDLESS = Long.MAX_VALUE;

  private final FileChannel channel;
  private final long origin;
  private final long length;
  private final ByteBuffer ahead = ByteBuffer.allocateDirect(FormatGuess.BYTES).limit(0);
  private long position;

  private ByteInput(FileChannel channel, long origin, long length) {
    this.channel = channel;
    this.origin = origin;
    this.length = length;
  }

  static ByteInput standardInput() {
    return new ByteInput(new FileInputStream(FileDescriptor.in).getChannel(), 0, ENDLESS);
  }

  static ByteInput open(Path path) throws IOException {
    if (Files.isDirectory(path)) {
      throw new BadInputException(path + " is a folder: name a recording in it");
    }
    return open(path, 0, Files.isRegularFile(path) ? Files.size(path) : ENDLESS);
  }

  static ByteInput open(Path path, long origin, long length) throws IOException {
    return new ByteInput(FileChannel.open(path), origin, length);
  }

  boolean isPipe() {
    return length == ENDLESS;
  }

  long position() {
    return position;
  }

  long remaining() {
    return isPipe() ? ENDLESS : length - position;
  }

  /** Not for pipes. */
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

  /** Returns how many bytes there were to skip. */
  long skip(long count) throws IOException {
    long from = position;
    if (!isPipe()) {
      seek(position + Math.min(count, remaining()));
    }
    while (isPipe() && position - from < count) {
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
      return isPipe() ? channel.read(into) : channel.read(into, origin + from);
    } finally {
      into.limit(limit);
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
