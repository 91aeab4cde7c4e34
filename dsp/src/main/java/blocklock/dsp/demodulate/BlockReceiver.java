package blocklock.dsp.demodulate;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.ReceiverSettings;

/**
 * Turns the front end's samples into blocks, for a waveform or for a standard. One thread calls it,
 * but any may ask for {@link #methods} and {@link #report}.
 */
public interface BlockReceiver {
  void accept(Iq samples, int count);

  /**
   * Says that samples are missing before this index of its input, which it may not have reached.
   */
  void gap(long index);

  /** Ends the stream, and hands out what it still holds. */
  void finish();

  Demodulator.State state();

  /** The data symbols in the fullest block. */
  int symbolsPerBlock();

  /** How often the signal was surely there and could not be locked on. */
  long failedAcquisitions();

  /** Source samples of a live stream that left the history while an acquisition was at work. */
  long skippedSamples();

  /** The methods at work, with what {@code auto} came to. Allocates. */
  ReceiverSettings methods();

  /** What it has measured of the channel, and what it has kept back. Allocates. */
  ChainReport report();

  /** A view of its inner state, for plots. */
  Insight insight();
}
