package blocklock.receiver.output;

import java.io.Closeable;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;

/** Buffered bytes to a file, a pipe or standard output, with no allocation and no lock. */
final class ByteOutput implements Closeable {
  private static final int BUFFER_BYTES = 1 << 16;

  private final FileOutputStream out;
  private final String label;
  private final ByteBuffer buffer =
      ByteBuffer.allocate(BUFFER_BYTES).order(ByteOrder.LITTLE_ENDIAN);

  private ByteOutput(FileOutputStream out, String label) {
    this.out = out;
    this.label = label;
  }

  /** Opens {@code -} or a path, whose right to be written has been checked. */
  static ByteOutput open(String name) throws IOException {
    return new ByteOutput(stream(name), label(name));
  }

  static FileOutputStream stream(String name) throws IOException {
    if (name.equals("-")) {
      return new FileOutputStream(FileDescriptor.out);
    }
    Path path = Path.of(name);
    if (!Files.exists(path)) {
      Files.createFile(path); // says what is wrong more exactly than the stream does
    }
    return new FileOutputStream(path.toFile());
  }

  /** What messages call an output. */
  static String label(String name) {
    return name.equals("-") ? "standard output" : name;
  }

  /** The buffer to put up to {@code bytes} into. */
  ByteBuffer room(int bytes) throws IOException {
    if (buffer.remaining() < bytes) {
      flush();
    }
    return buffer;
  }

  void flush() throws IOException {
    int length = buffer.position();
    buffer.clear();
    try {
      if (length > 0) {
        out.write(buffer.array(), 0, length);
      }
    } catch (IOException error) {
      throw new IOException("cannot write " + label + ": " + error.getMessage(), error);
    }
  }

  @Override
  public void close() throws IOException {
    try (out) {
      flush();
    }
  }
}
