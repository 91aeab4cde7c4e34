package blocklock.dsp.coding;

import static blocklock.dsp.coding.PayloadFormat.CRC_BYTES;
import static blocklock.dsp.coding.PayloadFormat.LENGTH_BYTES;
import static blocklock.dsp.coding.PayloadFormat.SEQUENCE_BYTES;

import blocklock.dsp.kernel.SplitMix;
import java.util.zip.CRC32;

/** One frame before coding: sequence number, file length, payload and CRC-32, all scrambled. */
final class FrameBytes {
  private static final long SEQUENCE_SCRAMBLER_SEED = 1L << 32;

  final byte[] bytes;
  private final int crcStart;
  private final CRC32 crc = new CRC32();

  FrameBytes(PayloadFormat format) {
    bytes = new byte[format.frameBytes()];
    crcStart = bytes.length - CRC_BYTES;
  }

  /** Negative for an idle frame. */
  int sequence() {
    return (int) get(0, SEQUENCE_BYTES);
  }

  long fileLength() {
    return get(SEQUENCE_BYTES, LENGTH_BYTES);
  }

  /** Completes a frame whose payload is in place. */
  void seal(int sequence, long fileLength) {
    put(0, SEQUENCE_BYTES, sequence);
    put(SEQUENCE_BYTES, LENGTH_BYTES, fileLength);
    put(crcStart, CRC_BYTES, checksum());
    scramble(sequence, SEQUENCE_BYTES, bytes.length);
    scramble(SEQUENCE_SCRAMBLER_SEED, 0, SEQUENCE_BYTES);
  }

  /** Undoes the scrambling, and tells whether the CRC holds. */
  boolean open() {
    scramble(SEQUENCE_SCRAMBLER_SEED, 0, SEQUENCE_BYTES);
    scramble(sequence(), SEQUENCE_BYTES, bytes.length);
    return get(crcStart, CRC_BYTES) == checksum();
  }

  /**
   * Each frame has its own sequence, so that even a file of zeros gives the blind estimators the
   * white data that they assume.
   */
  private void scramble(long seed, int from, int to) {
    for (int i = from; i < to; i++) {
      bytes[i] ^= (byte) SplitMix.word(seed, i);
    }
  }

  private long checksum() {
    crc.reset();
    crc.update(bytes, 0, crcStart);
    return crc.getValue();
  }

  private long get(int from, int count) {
    long value = 0;
    for (int i = from; i < from + count; i++) {
      value = value << 8 | (bytes[i] & 0xFF);
    }
    return value;
  }

  private void put(int from, int count, long value) {
    for (int i = 0; i < count; i++) {
      bytes[from + i] = (byte) (value >> (8 * (count - 1 - i)));
    }
  }
}
