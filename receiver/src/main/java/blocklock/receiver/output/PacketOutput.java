package blocklock.receiver.output;

import blocklock.dsp.demodulate.Block;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/**
 * A standard's stream of frames or packets, to a file, a pipe or standard output. However it ends,
 * a full disk included, a file holds whole packets.
 */
public final class PacketOutput implements Output {
  private static final int BUFFER_BYTES = 1 << 16;
  private static final int MOST_PACKETS = 1024;

  private final FileChannel out;
  private final String label;

  /** Where each packet in the buffer ends. */
  private final int[] ends = new int[MOST_PACKETS];

  private ByteBuffer buffer = ByteBuffer.allocateDirect(BUFFER_BYTES);
  private int waiting;

  /** To {@code -} or a path, whose right to be written has been checked. */
  public PacketOutput(String name) throws IOException {
    out = ByteOutput.stream(name).getChannel();
    label = ByteOutput.label(name);
  }

  @Override
  public void accept(Block block) {}

  @Override
  public void acceptPacket(byte[] bytes, int offset, int count) throws IOException {
    if (buffer.remaining() < count || waiting == MOST_PACKETS) {
      flush();
    }
    if (buffer.capacity() < count) {
      buffer = ByteBuffer.allocateDirect(count);
    }
    ends[waiting++] = buffer.put(bytes, offset, count).position();
  }

  @Override
  public void flush() throws IOException {
    try {
      for (buffer.flip(); buffer.hasRemaining(); ) {
        out.write(buffer);
      }
    } catch (IOException error) {
      takeBackBrokenPacket(buffer.position());
      throw new IOException("cannot write " + label + ": " + error.getMessage(), error);
    } finally {
      buffer.clear();
      waiting = 0;
    }
  }

  @Override
  public void close() throws IOException {
    try (out) {
      flush();
    }
  }

  private void takeBackBrokenPacket(int written) {
    int whole = 0;
    for (int packet = 0; packet < waiting && ends[packet] <= written; packet++) {
      whole = ends[packet];
    }
    try {
      if (written > whole && out.size() >= written - whole) {
        out.truncate(out.size() - (written - whole));
      }
    } catch (IOException notAFile) {
      // What went into a pipe cannot be taken back, and the first failure is the one to tell.
    }
  }
}
