package blocklock.hw.file;

import static blocklock.hw.file.Replay.join;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Builds WAV and Sun audio files at 1000 samples a second. */
final class AudioFiles {
  static final byte[] STEREO_16 = format(1, 2, 16);

  private AudioFiles() {}

  static ByteBuffer little(int size) {
    return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
  }

  static byte[] header(String tag, long size) {
    return little(8).put(tag.getBytes(US_ASCII)).putInt((int) size).array();
  }

  static byte[] chunk(String tag, byte[] body) {
    return join(header(tag, body.length), body, new byte[body.length % 2]);
  }

  static byte[] format(int code, int channels, int bits) {
    byte[] body = new byte[40];
    ByteBuffer.wrap(body)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putShort((short) 0xfffe)
        .putShort((short) channels)
        .putInt(1000)
        .putShort(14, (short) bits)
        .putShort(24, (short) code);
    return chunk("fmt ", body);
  }

  static byte[] wav(String magic, byte[]... chunks) {
    return chunk(magic, join("WAVE".getBytes(US_ASCII), join(chunks)));
  }

  static byte[] sun(int claimedBytes, short... numbers) {
    ByteBuffer bytes = ByteBuffer.allocate(28 + 2 * numbers.length).put(".snd".getBytes(US_ASCII));
    bytes.putInt(28).putInt(claimedBytes).putInt(3).putInt(1000).putInt(2).putInt(0);
    bytes.asShortBuffer().put(numbers);
    return bytes.array();
  }
}
