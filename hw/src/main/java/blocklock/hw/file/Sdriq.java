package blocklock.hw.file;

import blocklock.hw.SampleFormat;
import blocklock.hw.SampleFormat.Component;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import java.util.zip.CRC32;

/**
 * SDRangel's recordings. The little-endian header has the rate (32 bits), the frequency and the
 * time (64 each), the bits of a number, a zero and the CRC-32 of all these. Before version 4.2.1 it
 * ended after the bits.
 */
final class Sdriq {
  static final int BYTES = 32;

  private static final int FREQUENCY = 4;
  private static final int BITS = 20;
  private static final int FILLER = 24;
  private static final int CHECKSUM = 28;

  private Sdriq() {}

  /** There is no magic word, so only a checksum that holds tells the header from samples. */
  static boolean starts(ByteBuffer bytes) {
    if (!plausible(bytes)) {
      return false;
    }
    CRC32 crc = new CRC32();
    crc.update(bytes.slice(0, CHECKSUM));
    return (int) crc.getValue() == bytes.getInt(CHECKSUM);
  }

  static boolean plausible(ByteBuffer bytes) {
    bytes.order(ByteOrder.LITTLE_ENDIAN);
    return bytes.limit() >= BYTES && (bytes.getInt(BITS) == 16 || bytes.getInt(BITS) == 24);
  }

  static Container open(ByteInput input) throws IOException {
    ByteBuffer header = input.peek(BYTES).order(ByteOrder.LITTLE_ENDIAN);
    // Numbers of 24 bits lie in the low end of 32.
    boolean wide = header.getInt(BITS) == 24;
    Clues clues =
        Clues.of(
            Optional.of(new SampleFormat(wide ? Component.I32 : Component.I16, false, false)),
            (double) Integer.toUnsignedLong(header.getInt(0)),
            (double) header.getLong(FREQUENCY));
    input.skip(starts(header) || header.getInt(FILLER) == 0 ? BYTES : FILLER);
    return new SingleRun(input, ByteInput.ENDLESS, clues, 2).withFullScale(wide ? 0x1p-8f : 1);
  }
}
