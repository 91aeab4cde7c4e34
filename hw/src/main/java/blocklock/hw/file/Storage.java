package blocklock.hw.file;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** Where a {@link ByteInput} gets its bytes. Closing it from any thread ends a read. */
interface Storage extends Closeable {
  /** Reads what is at hand from the byte at {@code from}. Returns the count, or -1 at the end. */
  int read(ByteBuffer into, long from) throws IOException;

  /** Whether bytes can be read a second time. If not, each read must follow on from the last. */
  boolean rereadable();

  /** Whether the end that was met is known to have come too soon. */
  default boolean cutShort() {
    return false;
  }

  /** A file if it is {@code rereadable}, and otherwise a pipe. */
  record Channel(FileChannel channel, boolean rereadable) implements Storage {
    @Override
    public int read(ByteBuffer into, long from) throws IOException {
      return rereadable ? channel.read(into, from) : channel.read(into);
    }

    @Override
    public void close() throws IOException {
      channel.close();
    }
  }
}
