package blocklock.hw.file;

import blocklock.hw.BadInputException;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import org.apache.commons.compress.compressors.CompressorInputStream;
import org.jspecify.annotations.Nullable;

/** The bytes inside compressed data, in constant memory. Going back starts over from the first. */
final class Unpacker implements Storage {
  private static final int CHUNK_BYTES = 1 << 16;

  private final Compression compression;
  private final ByteInput packed;
  private final byte[] chunk = new byte[CHUNK_BYTES];
  private @Nullable CompressorInputStream decoder;
  private long position;
  private boolean packedEnded;
  private @Nullable IOException packedFailure;
  private boolean ended;
  private boolean cutShort;
  private boolean closed;

  Unpacker(Compression compression, ByteInput packed) {
    this.compression = compression;
    this.packed = packed;
  }

  @Override
  public synchronized int read(ByteBuffer into, long from) throws IOException {
    if (closed) {
      throw new ClosedChannelException();
    }
    if (from < position) {
      startOver();
    }
    while (position < from) {
      if (unpack(from - position) < 0) {
        return -1;
      }
    }
    int count = unpack(into.remaining());
    into.put(chunk, 0, Math.max(0, count));
    return count;
  }

  private void startOver() throws IOException {
    freeDecoder();
    packed.seek(0);
    position = 0;
    packedEnded = false;
    ended = false;
  }

  /** Puts up to {@code most} bytes in the chunk. Returns the count, or -1 at the end. */
  private int unpack(long most) throws IOException {
    if (ended) {
      return -1;
    }
    int count = -1;
    try {
      if (decoder == null) {
        decoder = compression.decoder(new BufferedInputStream(new PackedBytes(), CHUNK_BYTES));
      }
      count = decoder.read(chunk, 0, (int) Math.min(most, chunk.length));
    } catch (IOException error) {
      if (packedFailure != null) {
        throw packedFailure;
      }
      // Each decoder has its own words for data that breaks off, so the input is asked.
      if (!packedEnded) {
        throw refusal(error);
      }
      cutShort = true;
      // The failed call may have unpacked some bytes first.
      long partial = decoder == null ? 0 : decoder.getBytesRead() - position;
      count = partial > 0 ? (int) partial : -1;
    } catch (LinkageError noNativeCode) {
      throw new BadInputException(
          compression + " cannot be unpacked on this system: unpack it first", noNativeCode);
    }
    ended = count < 0 || cutShort;
    position += Math.max(0, count);
    return count;
  }

  private BadInputException refusal(IOException error) {
    String cause = String.valueOf(error.getMessage());
    return new BadInputException(
        cause.contains("memory")
            ? "its %s data needs a window of over %d MiB: unpack it first, or pipe it to '-'"
                .formatted(compression, Compression.WINDOW_MIB)
            : "its %s data is damaged (%s): copy it again".formatted(compression, cause),
        error);
  }

  @Override
  public boolean rereadable() {
    return packed.rereadable();
  }

  @Override
  public synchronized boolean cutShort() {
    return cutShort;
  }

  @Override
  public void close() throws IOException {
    packed.close(); // first, as it ends a read that holds the lock
    synchronized (this) {
      closed = true;
      freeDecoder();
    }
  }

  private void freeDecoder() throws IOException {
    if (decoder != null) {
      decoder.close();
      decoder = null;
    }
  }

  /**
   * The compressed bytes as a decoder takes them. Closing it leaves them open. The last byte of
   * each piece comes alone: zstd-jni misses a cut frame that came in one read with a whole one.
   */
  private final class PackedBytes extends InputStream {
    private ByteBuffer view = ByteBuffer.allocate(0);
    private byte[] viewed = {};
    private int heldBack = -1;

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int count) throws IOException {
      if (heldBack >= 0) {
        into[offset] = (byte) heldBack;
        heldBack = -1;
        return 1;
      }
      if (into != viewed) {
        viewed = into;
        view = ByteBuffer.wrap(into);
      }
      try {
        int result = packed.read(view.limit(offset + count).position(offset), count);
        packedEnded |= result < 0;
        if (result > 1) {
          heldBack = into[offset + --result] & 0xff;
        }
        return result;
      } catch (IOException failure) {
        packedFailure = failure;
        throw failure;
      }
    }
  }
}
