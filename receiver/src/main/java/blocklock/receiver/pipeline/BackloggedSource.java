package blocklock.receiver.pipeline;

import blocklock.hw.SampleSource;

/**
 * A live source that begins with samples from before the receiver was ready. Those wait for the
 * ring as a recording's do; only once they have been caught up with may samples be dropped.
 */
public interface BackloggedSource extends SampleSource {
  /** Any thread may ask. Once false it stays so. */
  boolean hasBacklog();

  /** The source behind it, which may be a radio that can be retuned. */
  SampleSource origin();
}
