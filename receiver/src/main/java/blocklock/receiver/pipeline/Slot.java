package blocklock.receiver.pipeline;

import blocklock.dsp.frontend.FrontEnd;
import blocklock.dsp.kernel.Iq;

/** A place in the ring of samples. The front end cleans it in place. */
final class Slot {
  final Iq samples;
  int count;

  /** The samples missing before these, as {@link SampleTap} has it. */
  long lostBefore;

  /** Where that gap lies among the samples that the front end gives. */
  long gapIndex;

  /** The frequency that the radio has moved to since the slot before, or NaN. */
  double retunedHz;

  boolean last;

  /** How many samples have entered the ring, these included. */
  long endSample;

  /** When the last of them was due. */
  long dueNanos;

  /** When it entered the ring. */
  long arrivedNanos;

  /** When the stage before was done with it. */
  long readyNanos;

  Slot(int capacity) {
    samples = new Iq(capacity + FrontEnd.HEADROOM);
  }
}
