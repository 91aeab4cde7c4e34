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

  /** The cells in their places among zeros. */
  public Iq spectrum(int size) {
    Iq spectrum = new Iq(size);
    for (int i = 0; i < indexes.length; i++) {
      spectrum.set(indexes[i], values.re[i], values.im[i]);
    }
    return spectrum;
  }

  public int count() {
    return indexes.length;
  }
}
