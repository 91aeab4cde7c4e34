package blocklock.dsp.demodulate;

import blocklock.dsp.kernel.Iq;

/** One received block. It is used again for a later one, so copy what must be kept. */
public final class Block {
  /** The data symbols: soft, unbiased and on the constellation's scale. */
  public final Iq symbols;

  /** The noise variance of each symbol, if the demodulator was asked for them. */
  public final float[] variances;

  /** Where the block begins on the first path, in samples of the source. */
  public double startSample;

  /** The carrier offset; positive when the signal lies above where it was looked for. */
  public double cfoHz;

  /** How much faster the transmitter's clock runs than the source's, in parts per million. */
  public double clockPpm;

  /** The mean squared distance from a symbol to the nearest point; NaN if not equalized. */
  public double error;

  public Block(int symbolCount) {
    symbols = new Iq(symbolCount);
    variances = new float[symbolCount];
  }

  /** Copies everything; the variances only if asked. */
  public void copyTo(Block other, boolean withVariances) {
    symbols.copyTo(0, other.symbols, 0, symbols.length());
    if (withVariances) {
      System.arraycopy(variances, 0, other.variances, 0, variances.length);
    }
    other.startSample = startSample;
    other.cfoHz = cfoHz;
    other.clockPpm = clockPpm;
    other.error = error;
  }

  /** The modulation error ratio, as decisions show it. */
  public double merDb() {
    return -10 * Math.log10(Math.max(error, 1e-12));
  }
}
