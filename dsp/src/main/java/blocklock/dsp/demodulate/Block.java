package blocklock.dsp.demodulate;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.FramePlan;

/** One received block. It is used again for a later one, so copy what must be kept. */
public final class Block {
  /** The data symbols, {@link #count} of them: soft, unbiased and on the constellation's scale. */
  public final Iq symbols;

  /** The noise variance of each symbol, if the demodulator was asked for them. */
  public final float[] variances;

  /** The reserved cells, {@link #reservedCount} of them, if variances were asked for. */
  public final Iq reserved;

  public final float[] reservedVariances;

  /**
   * The channel's gain in each of {@link #channelCount} FFT bins, from the first antenna port to
   * the receiver's window, on a scale that holds for one lock. It is 0 at null carriers.
   */
  public final Iq channel;

  /** The data symbols in this block: all of {@link #symbols}, unless the plan's blocks differ. */
  public int count;

  public int reservedCount;

  /** 0 unless the sink asked for the channel and the waveform is equalized. */
  public int channelCount;

  public Constellation constellation = Constellation.QPSK;

  /** Its number from 0 in the frame, after which both the guards and the pilots repeat. */
  public int numberInFrame;

  /** Where the block begins on the first path, in samples of the source. */
  public double startSample;

  /** For the first block of a packet, the source samples of its preamble. For any other, 0. */
  public double preambleSamples;

  /** The carrier offset; positive when the signal lies above where it was looked for. */
  public double cfoHz;

  /** How much faster the transmitter's clock runs than the source's, in parts per million. */
  public double clockPpm;

  /** The mean squared distance from a symbol to the nearest point; NaN if not equalized. */
  public double error;

  /** A block with room for data symbols alone. */
  public Block(int symbolCount) {
    this(symbolCount, 0, 0);
  }

  public Block(int symbolCount, int reservedCells, int channelBins) {
    symbols = new Iq(symbolCount);
    variances = new float[symbolCount];
    reserved = new Iq(reservedCells);
    reservedVariances = new float[reservedCells];
    channel = new Iq(channelBins);
    count = symbolCount;
  }

  /** A block with room for any of a plan's, and for the channel only if asked. */
  public static Block of(FramePlan plan, boolean withChannel) {
    int bins = withChannel ? plan.waveform().spectrumBins() : 0;
    return new Block(plan.mostData(), plan.mostReserved(), bins);
  }

  /**
   * Copies everything: the variances and the reserved cells only if asked, and the reserved cells
   * and the channel only if the other block has room for them.
   */
  public void copyTo(Block other, boolean withVariances) {
    other.count = count;
    symbols.copyTo(0, other.symbols, 0, count);
    other.reservedCount = 0;
    if (withVariances) {
      System.arraycopy(variances, 0, other.variances, 0, count);
      if (reservedCount <= other.reserved.length()) {
        other.reservedCount = reservedCount;
        reserved.copyTo(0, other.reserved, 0, reservedCount);
        System.arraycopy(reservedVariances, 0, other.reservedVariances, 0, reservedCount);
      }
    }
    other.channelCount = channelCount <= other.channel.length() ? channelCount : 0;
    channel.copyTo(0, other.channel, 0, other.channelCount);
    other.constellation = constellation;
    other.numberInFrame = numberInFrame;
    other.startSample = startSample;
    other.preambleSamples = preambleSamples;
    other.cfoHz = cfoHz;
    other.clockPpm = clockPpm;
    other.error = error;
  }

  /** The modulation error ratio, as decisions show it. */
  public double merDb() {
    return -10 * Math.log10(Math.max(error, 1e-12));
  }
}
