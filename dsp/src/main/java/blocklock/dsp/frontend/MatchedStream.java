package blocklock.dsp.frontend;

import blocklock.dsp.kernel.Iq;
import org.jspecify.annotations.Nullable;

/**
 * The front end's output as a history at the waveform's own rate and centre, for a receiver that
 * looks at every sample. It is made in runs at fixed indexes, so chunks have no effect on it.
 */
public final class MatchedStream {
  /** The most samples to append at once. */
  public static final int PIECE = 2048;

  private static final int RUN = 256;

  private final History history;
  private final History source;
  private final @Nullable Sampler sampler;
  private final Cursor cursor = new Cursor();
  private final Iq run = new Iq(RUN);
  private final Iq silence = new Iq(RUN);

  /**
   * Holds {@code kept} samples before those of the last piece, in runs up to {@code longestRun}.
   */
  public MatchedStream(Tuning tuning, int kept, int longestRun) {
    cursor.step = tuning.step();
    cursor.interpolating = tuning.resamples();
    cursor.frequency = tuning.centre();
    history = new History(kept + (int) (PIECE / Math.min(1, cursor.step)) + 2 * RUN, longestRun);
    if (cursor.interpolating || cursor.frequency != 0) {
      sampler = new Sampler(tuning.filter(), cursor.step, RUN);
      sampler.tune(cursor.frequency);
      source = new History(PIECE + 2 * sampler.span(), sampler.span());
    } else {
      sampler = null;
      source = history;
    }
  }

  public History history() {
    return history;
  }

  /** Takes up to {@link #PIECE} samples. */
  public void append(Iq samples, int from, int count) {
    source.append(samples, from, count);
    while (sampler != null && cursor.sample + sampler.span() <= source.end()) {
      sampler.read(source, cursor, cursor.step, run, RUN);
      history.append(run, 0, RUN);
      cursor.move(RUN);
    }
  }

  /** Takes some zeros, which push the last samples through the filter. */
  public void appendSilence() {
    append(silence, 0, RUN);
  }

  /** The samples that have been appended. */
  public long appended() {
    return source.end();
  }

  /** The most appended samples that wait for later ones. */
  public int delay() {
    return sampler == null ? 0 : sampler.span();
  }
}
