package blocklock.dsp.standard;

import blocklock.dsp.demodulate.BlockReceiver;
import blocklock.dsp.demodulate.BlockSink;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.demodulate.Signal;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.waveform.Waveform;
import java.util.List;
import java.util.Map;

/**
 * A standard describes its grid and decodes what the chain delivers. It has no transform, loop,
 * estimator or equalizer of its own. An instance serves one reception.
 */
public interface Standard {
  /** Its name on the command line. */
  String name();

  /**
   * A valid, typical waveform, which sizes the front end and the outputs: its rate is the highest
   * that any of the standard's plans has, and its carriers are those that a source must hold.
   */
  Waveform outline();

  /**
   * How far from the tuning a signal may reach, if that is past the outline's carriers. The front
   * end filters off no neighbour within it.
   */
  default double reachHz() {
    return 0;
  }

  /** The most data symbols in a block of any of its plans. */
  int mostSymbols();

  /** The length of the stretch that {@link #identify} needs. At a stream's end it may get less. */
  double surveySeconds();

  /**
   * Finds the signals in a stretch of the stream, strongest first; none in noise. They are then
   * received from the start of that stretch. It may allocate, and may run on another thread than
   * the decoders, so it changes nothing that they use.
   */
  List<Signal> identify(Survey survey);

  /** A decoder for one of the signals that the last call of {@link #identify} returned. */
  Decoder decoder(Signal signal);

  /**
   * What has been decoded since the reception began, as JSON values: maps, lists, strings, numbers
   * and booleans. Any thread may ask.
   */
  Map<String, Object> decoded();

  /** What drives the chain for it, behind a front end that is tuned for its outline. */
  default BlockReceiver receiver(Tuning tuning, Demodulator.Options options, BlockSink sink) {
    return new StandardDemodulator(this, tuning, options, sink);
  }
}
