package blocklock.dsp.waveform;

import blocklock.dsp.kernel.Iq;

/** The cells of one block whose values are known: {@code values[i]} lies at {@code indexes[i]}. */
@SuppressWarnings("ArrayRecordComponent") // read at every block, where a list would box
public record KnownCells(int[] indexes, Iq values) {
  public static final KnownCells NONE = new KnownCells(new int[0], new Iq(0));

  public KnownCells {
    if (indexes.length != values.length()) {
      throw new IllegalArgumentException("each known cell needs one value");
    }
  }

  public int count() {
    return indexes.length;
  }
}
