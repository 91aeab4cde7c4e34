package blocklock.receiver.page;

import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;

/** The latest rows of a table. One thread adds them, and neither waits nor allocates. */
final class RowRing {
  /** Two values at a sample of the source. */
  record Row(double sample, double first, double second) {}

  private static final int WIDTH = 3;

  private final int capacity;
  private final double[] values;
  private volatile long added;

  RowRing(int rows) {
    capacity = rows + 1; // one may be half written
    values = new double[WIDTH * capacity];
  }

  void add(double sample, double first, double second) {
    long row = added;
    VarHandle.storeStoreFence();
    int at = WIDTH * (int) (row % capacity);
    values[at] = sample;
    values[at + 1] = first;
    values[at + 2] = second;
    added = row + 1;
  }

  /** Oldest first, without any that were written over during the call. */
  List<Row> rows() {
    long end = added;
    double[] copy = values.clone();
    VarHandle.acquireFence();
    List<Row> rows = new ArrayList<>();
    for (long row = Math.max(0, added + 1 - capacity); row < end; row++) {
      int at = WIDTH * (int) (row % capacity);
      rows.add(new Row(copy[at], copy[at + 1], copy[at + 2]));
    }
    return rows;
  }
}
