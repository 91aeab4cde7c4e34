package blocklock.receiver.pipeline;

import blocklock.dsp.demodulate.Block;
import java.util.Arrays;

/**
 * Blocks and packets on their way to the outputs together, and the change of lock that follows
 * them, if any.
 */
final class Batch {
  private static final int PACKET_BYTES = 1 << 16;
  private static final int MOST_PACKETS = 512;

  final Block[] blocks;
  int count;

  boolean lockChanges;
  boolean locked;
  long lockSample;

  /** The source samples of a burst that was missed after these blocks; equal if there is none. */
  long missedFrom;

  long missedTo;

  /** Whether nothing else is waiting, so that outputs should flush. */
  boolean idle;

  boolean last;

  /** Whether its blocks were received in {@link SteadyState}. */
  boolean steady;

  /** A source sample, and when it was due. */
  long sample;

  long dueNanos;
  long readyNanos;

  /** The packets of a standard's stream, end to end. They take room only once there are some. */
  byte[] packets = {};

  int[] packetEnds = {};
  int packetCount;

  Batch(int capacity, int symbols) {
    blocks = new Block[capacity];
    Arrays.setAll(blocks, unused -> new Block(symbols));
  }

  /** Returns the copy. A standard's plans differ in size, so the room grows with the first use. */
  Block add(Block block, boolean withVariances) {
    int symbols = blocks[count].symbols.length();
    int bins = blocks[count].channel.length();
    if (block.count > symbols || block.channelCount > bins) {
      Arrays.setAll(
          blocks,
          i ->
              i < count
                  ? blocks[i]
                  : new Block(
                      Math.max(symbols, block.count), 0, Math.max(bins, block.channelCount)));
    }
    Block copy = blocks[count++];
    block.copyTo(copy, withVariances);
    return copy;
  }

  /** An empty batch has room for a packet of any size. */
  boolean hasRoomForPacket(int length) {
    return packetCount == 0
        || (packetCount < MOST_PACKETS && packetStart(packetCount) + length <= packets.length);
  }

  void addPacket(byte[] bytes, int offset, int length) {
    if (packetCount == 0 && packets.length < Math.max(1, length)) {
      packets = new byte[Math.max(PACKET_BYTES, length)];
      packetEnds = new int[MOST_PACKETS];
    }
    int start = packetStart(packetCount);
    System.arraycopy(bytes, offset, packets, start, length);
    packetEnds[packetCount++] = start + length;
  }

  int packetStart(int packet) {
    return packet == 0 ? 0 : packetEnds[packet - 1];
  }

  void clear() {
    count = 0;
    packetCount = 0;
    lockChanges = false;
    missedTo = missedFrom;
    idle = false;
    last = false;
  }
}
