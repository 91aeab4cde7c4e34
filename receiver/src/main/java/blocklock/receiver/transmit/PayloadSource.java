package blocklock.receiver.transmit;

import blocklock.dsp.coding.Framer;
import blocklock.dsp.coding.PayloadFormat;
import blocklock.dsp.simulate.DataSource;
import blocklock.hw.BadInputException;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A file on disk as the data of a transmission, read a frame at a time, on one thread. */
public final class PayloadSource implements DataSource, Closeable {
  private final Path path;
  private final Framer framer;
  private final RandomAccessFile file;

  public PayloadSource(Path path, PayloadFormat format) throws IOException {
    if (path.toString().equals("-") || (Files.exists(path) && !Files.isRegularFile(path))) {
      throw new BadInputException(
          "--payload needs a regular file, which " + path + " is not: frames state its length");
    }
    this.path = path;
    framer = new Framer(format, Files.size(path), this::read);
    if (!Files.isReadable(path)) {
      throw new AccessDeniedException(path.toString());
    }
    file = new RandomAccessFile(path.toFile(), "r");
  }

  /** The data blocks that it takes to send the file once, with its idle frames. */
  public long blocks() {
    return framer.blocks();
  }

  @Override
  public void labels(long dataBlock, int[] labels) {
    framer.labels(dataBlock, labels);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private void read(long position, byte[] target, int offset, int count) {
    try {
      file.seek(position);
      file.readFully(target, offset, count);
    } catch (IOException e) {
      String reason = e instanceof EOFException ? "it shrank while being sent" : e.getMessage();
      throw new UncheckedIOException(new IOException("cannot read " + path + ": " + reason, e));
    }
  }
}
