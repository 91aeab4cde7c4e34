package blocklock.dsp.acquire;

import blocklock.dsp.kernel.Iq;

/** What a preamble says of its packet. A {@link PreambleDetector} uses it again for the next. */
public final class Arrival {
  /** The packet's first sample on the first path. */
  public long start;

  /** Where to open the window of its first block, so that all paths lie within the prefix. */
  public long window;

  /** The carrier offset, in cycles a sample. */
  public double frequency;

  /** The mean power of its samples, without DC. */
  public double power;

  /** The DC offset under it; 0 if none stands out of the noise. */
  public final Iq dc = new Iq(1);
}
