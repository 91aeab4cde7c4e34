package blocklock.dsp.standard;

import blocklock.dsp.demodulate.BlockSink;
import blocklock.dsp.demodulate.Signal;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform;

/** A stretch of the stream, and the chain's means of finding out what it holds. All allocate. */
public interface Survey {
  /** The rate of the stream, after any decimation, and so the width of the band in view. */
  double rateHz();

  /** The rate of the source, in whose samples a block's start is counted. */
  double sourceRateHz();

  /** The start of a block that {@link #receive} gave, in seconds from the stretch's start. */
  default double secondsAt(double sourceSample) {
    return sourceSample / sourceRateHz();
  }

  /**
   * The stretch at another rate and unit power, tuned to {@code offsetHz} above the centre. Sample
   * 0 lies at the stretch's start.
   */
  Iq samples(double rateHz, double offsetHz);

  /**
   * Minus the logarithm of the chance that anything else would show a grid's guards as clearly; 0
   * if the grid does not fit in the stream. Noise exceeds 21 in one stretch of a billion.
   */
  double guardSignificance(Waveform grid);

  /**
   * Runs the chain on the stretch, and gives {@code sink} what it would give a {@link Decoder}.
   * Nothing comes if the signal is not there or does not fit in the stream.
   */
  void receive(Signal signal, BlockSink sink);
}
