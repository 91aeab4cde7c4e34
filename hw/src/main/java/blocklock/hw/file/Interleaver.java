package blocklock.hw.file;

import java.io.IOException;
import java.nio.ByteBuffer;

/** Rows that are stored one after another, read as if their items were stored in turn. */
final class Interleaver implements Storage {
  private static final int ITEMS = 2048;

  private final Storage stored;
  private final long origin;
  private final int rows;
  private final long rowBytes;
  private final int itemBytes;
  private final ByteBuffer row;
  private final byte[] frames;

  Interleaver(Storage stored, long origin, int rows, long rowBytes, int itemBytes) {
    this.stored = stored;
    this.origin = origin;
    this.rows = rows;
    this.rowBytes = rowBytes;
    this.itemBytes = itemBytes;
    row = ByteBuffer.allocate(ITEMS * itemBytes);
    frames = new byte[ITEMS * itemBytes * rows];
  }

  @Override
  public int read(ByteBuffer into, long from) throws IOException {
    int frameBytes = rows * itemBytes;
    long inRow = from / frameBytes * itemBytes;
    int items = (int) Math.min(ITEMS, (rowBytes - inRow) / itemBytes);
    if (items <= 0) {
      return -1;
    }
    for (int r = 0; r < rows; r++) {
      row.clear().limit(items * itemBytes);
      while (row.hasRemaining()) {
        if (stored.read(row, origin + r * rowBytes + inRow + row.position()) < 0) {
          return -1;
        }
      }
      for (int i = 0; i < items; i++) {
        row.get(i * itemBytes, frames, i * frameBytes + r * itemBytes, itemBytes);
      }
    }
    int skipped = (int) (from % frameBytes);
    int count = Math.min(into.remaining(), items * frameBytes - skipped);
    into.put(frames, skipped, count);
    return count;
  }

  @Override
  public boolean rereadable() {
    return true;
  }

  @Override
  public void close() throws IOException {
    stored.close();
  }
}
