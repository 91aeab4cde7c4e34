package blocklock.hw.net;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;

/**
 * What GNU Radio's ZeroMQ sinks put before the samples when "Pass Tags" is on. It states no length,
 * so every tag has to be walked: an offset, then a key, a value and a source in GNU Radio's
 * serialized form (PMT). The header's own numbers are little-endian, and the values' big-endian.
 */
final class TagHeader {
  static final long ABSENT = -1;

  /** 0x5FF0 and version 1, as a big-endian read sees them. */
  private static final int MAGIC_AND_VERSION = 0xF05F01;

  private static final int FIXED_BYTES = 19;

  /** By element type: u8, s8, u16, s16, u32, s32, u64, s64, f32, f64, c32, c64. */
  private static final int[] ELEMENT_BYTES = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8, 16};

  private TagHeader() {}

  /**
   * Moves a big-endian buffer past its header, if it has one.
   *
   * @return the sender's index of the first sample, or {@link #ABSENT} with the buffer unmoved
   */
  static long skip(ByteBuffer message) {
    int start = message.position();
    if (message.remaining() < FIXED_BYTES || message.getInt(start) >>> 8 != MAGIC_AND_VERSION) {
      return ABSENT;
    }
    try {
      advance(message, 3);
      long firstSample = Long.reverseBytes(message.getLong());
      long tags = Long.reverseBytes(message.getLong());
      if (firstSample >= 0 && tags >= 0) {
        for (long tag = 0; tag < tags; tag++) {
          advance(message, Long.BYTES);
          skipValues(message, 3);
        }
        return firstSample;
      }
    } catch (BufferUnderflowException | IllegalArgumentException samplesThatLookLikeAHeader) {
      // One message in 16 million starts with these three bytes by chance.
    }
    message.position(start);
    return ABSENT;
  }

  /** Counts the values still owed instead of recursing, so that no nesting is too deep. */
  private static void skipValues(ByteBuffer message, long count) {
    for (long owed = count; owed > 0; owed--) {
      switch (message.get()) {
        case 0, 1, 6 -> {} // true, false, nil
        case 2 -> advance(message, Short.toUnsignedInt(message.getShort())); // symbol
        case 3 -> advance(message, 4); // int32
        case 4, 11, 13 -> advance(message, 8); // double, uint64, int64
        case 5 -> advance(message, 16); // complex
        case 7, 9 -> owed += 2; // pair, dictionary
        case 8, 12 -> owed += Integer.toUnsignedLong(message.getInt()); // vector, tuple
        case 10 -> skipUniformVector(message);
        default -> throw new IllegalArgumentException("unknown type");
      }
    }
  }

  private static void skipUniformVector(ByteBuffer message) {
    int type = message.get() & 0x7f;
    long length = Integer.toUnsignedLong(message.getInt());
    int padding = Byte.toUnsignedInt(message.get());
    if (type >= ELEMENT_BYTES.length) {
      throw new IllegalArgumentException("unknown element type");
    }
    advance(message, padding + length * ELEMENT_BYTES[type]);
  }

  private static void advance(ByteBuffer message, long bytes) {
    if (bytes > message.remaining()) {
      throw new BufferUnderflowException();
    }
    message.position(message.position() + (int) bytes);
  }
}
