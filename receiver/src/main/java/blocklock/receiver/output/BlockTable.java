package blocklock.receiver.output;

import blocklock.dsp.demodulate.Block;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** One CSV line a block. It writes the digits itself, since every formatter allocates. */
final class BlockTable implements Output {
  private static final byte[] HEADER =
      "start_sample,cfo_hz,mer_db,clock_ppm\n".getBytes(StandardCharsets.US_ASCII);
  private static final byte[] NOT_A_NUMBER = {'n', 'a', 'n'};
  private static final int LONGEST_LINE = 96;

  private final ByteOutput out;
  private final byte[] digits = new byte[24];

  BlockTable(String name) throws IOException {
    out = ByteOutput.open(name);
    out.room(HEADER.length).put(HEADER);
    out.flush();
  }

  @Override
  public void accept(Block block) throws IOException {
    ByteBuffer line = out.room(LONGEST_LINE);
    put(line, block.startSample, 0).put((byte) ',');
    put(line, block.cfoHz * 1000, 3).put((byte) ',');
    put(line, block.merDb() * 100, 2).put((byte) ',');
    put(line, block.clockPpm * 100, 2).put((byte) '\n');
  }

  @Override
  public void flush() throws IOException {
    out.flush();
  }

  @Override
  public void close() throws IOException {
    out.close();
  }

  /** Writes a number that comes multiplied by 10 for each of its decimals. */
  private ByteBuffer put(ByteBuffer line, double scaled, int decimals) {
    if (!(Math.abs(scaled) < 1e18)) {
      return line.put(NOT_A_NUMBER);
    }
    long whole = Math.round(scaled);
    int at = digits.length;
    long rest = Math.abs(whole);
    for (int place = 0; place <= decimals || rest > 0; place++, rest /= 10) {
      if (place == decimals && decimals > 0) {
        digits[--at] = '.';
      }
      digits[--at] = (byte) ('0' + rest % 10);
    }
    if (whole < 0) {
      digits[--at] = '-';
    }
    return line.put(digits, at, digits.length - at);
  }
}
