package blocklock.receiver.output;

import blocklock.dsp.demodulate.Block;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** One CSV line a block. It writes the digits itself, since every formatter allocates. */
final class BlockTable implements Output {
  private static final String COLUMNS = "start_sample,cfo_hz,mer_db,clock_ppm";
  private static final String SIZE_COLUMNS = ",number_in_frame,symbols,bits_per_symbol";
  private static final byte[] NOT_A_NUMBER = {'n', 'a', 'n'};
  private static final int LONGEST_LINE = 128;

  private final ByteOutput out;
  private final byte[] digits = new byte[24];

  private final boolean withSizes;

  /** With sizes, each line ends in the block's count of symbols and its bits for each. */
  BlockTable(String name, boolean withSizes) throws IOException {
    this.withSizes = withSizes;
    out = ByteOutput.open(name);
    String header = COLUMNS + (withSizes ? SIZE_COLUMNS : "") + "\n";
    out.room(header.length()).put(header.getBytes(StandardCharsets.US_ASCII));
    out.flush();
  }

  @Override
  public void accept(Block block) throws IOException {
    ByteBuffer line = out.room(LONGEST_LINE);
    put(line, block.startSample, 0).put((byte) ',');
    put(line, block.cfoHz * 1000, 3).put((byte) ',');
    put(line, block.merDb() * 100, 2).put((byte) ',');
    put(line, block.clockPpm * 100, 2);
    if (withSizes) {
      put(line.put((byte) ','), block.numberInFrame, 0);
      put(line.put((byte) ','), block.count, 0);
      put(line.put((byte) ','), block.constellation.bitsPerSymbol(), 0);
    }
    line.put((byte) '\n');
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
