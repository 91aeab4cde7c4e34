package blocklock.hw.file;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleCodec;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSink;
import java.io.FileDescriptor;
import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Writes bare samples. It uses a stream, as a channel would close when its thread is interrupted
 * and lose what is buffered. After a failure a file is cut to whole samples.
 */
final class RawWriter implements SampleSink {
  private static final int BUFFER_BYTES = 1 << 16;

  private final FileOutputStream out;
  private final String label;
  private final @Nullable Path file;
  private final int sampleBytes;
  private final SampleCodec codec;
  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER_BYTES);
  private long samplesDelivered;
  private @Nullable String failure;

  private RawWriter(FileOutputStream out, String label, @Nullable Path file, SampleFormat format) {
    this.out = out;
    this.label = label;
    this.file = file;
    sampleBytes = format.bytesPerSample();
    codec = new SampleCodec(format);
  }

  static RawWriter standardOutput(SampleFormat format) {
    return new RawWriter(new FileOutputStream(FileDescriptor.out), "standard output", null, format);
  }

  static RawWriter create(Path path, SampleFormat format, boolean overwrite) throws IOException {
    requireWritable(path, overwrite);
    boolean pipe = isPipe(path);
    if (!pipe && !overwrite) {
      Files.createFile(path); // fails if another program has just made it
    }
    try {
      return new RawWriter(
          new FileOutputStream(path.toFile()), path.toString(), pipe ? null : path, format);
    } catch (FileNotFoundException error) {
      throw new BadInputException("cannot write " + error.getMessage(), error);
    }
  }

  /** Whether it is a named pipe or a device, where writing replaces nothing. */
  static boolean isPipe(Path path) {
    return Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path);
  }

  static void requireWritable(Path path, boolean overwrite) throws BadInputException {
    Path folder = path.getParent();
    if (Files.isDirectory(path)) {
      throw new BadInputException(path + " is a folder: name a file in it");
    }
    if (folder != null && !Files.isDirectory(folder)) {
      throw new BadInputException("the folder " + folder + " does not exist: make it first");
    }
    if (!overwrite && Files.exists(path, LinkOption.NOFOLLOW_LINKS) && !isPipe(path)) {
      throw new BadInputException(
          path + " exists: choose another name, or give --force to replace it");
    }
  }

  /** Samples taken so far; after a failure, those that were kept. */
  long sampleCount() {
    return samplesDelivered + bytes.position() / sampleBytes;
  }

  @Override
  public void write(float[] re, float[] im, int from, int count) throws IOException {
    if (failure != null) {
      throw new IOException(failure);
    }
    for (int done = 0; done < count; ) {
      int samples = Math.min(count - done, bytes.remaining() / sampleBytes);
      codec.encode(re, im, from + done, samples, bytes);
      done += samples;
      if (bytes.remaining() < sampleBytes) {
        flush();
      }
    }
  }

  @Override
  public void flush() throws IOException {
    int length = bytes.position();
    if (length == 0) {
      return;
    }
    bytes.clear();
    try {
      out.write(bytes.array(), 0, length);
      samplesDelivered += length / sampleBytes;
    } catch (IOException error) {
      failure = "cannot write " + label + ": " + error.getMessage();
      truncate(Long.MAX_VALUE);
      throw new IOException(failure, error);
    }
  }

  /** Cuts a file that will be written no further to at most {@code samples} whole samples. */
  void truncate(long samples) throws IOException {
    if (file != null) {
      try (RandomAccessFile cut = new RandomAccessFile(file.toFile(), "rw")) {
        samplesDelivered = Math.min(samples, cut.length() / sampleBytes);
        cut.setLength(samplesDelivered * sampleBytes);
      }
    }
  }

  @Override
  public void close() throws IOException {
    try (out) {
      flush();
    }
  }
}
