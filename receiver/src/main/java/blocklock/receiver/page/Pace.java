package blocklock.receiver.page;

import blocklock.hw.StreamInfo;

/**
 * Spaces the points of a plot along a stream, by its samples and not by the clock, so that a replay
 * is drawn alike at any speed. They start close together, in case the stream is short.
 */
final class Pace {
  private static final double LIVE_SECONDS = 0.1;

  /** At first, a step is this share of the time gone by. */
  private static final double GROWTH = 1.0 / 24;

  private final double firstSample;
  private final double shortest;
  private final double longest;

  /** A recording gets about so many points, though none closer than {@code shortest} samples. */
  Pace(StreamInfo stream, double rateHz, int points, double shortest) {
    this.shortest = shortest;
    firstSample = (double) stream.firstSample();
    longest =
        stream.live() || stream.sampleCount().isEmpty()
            ? LIVE_SECONDS * rateHz
            : (double) stream.sampleCount().getAsLong() / points;
  }

  /** Where the point after one at {@code sample} is due. */
  double after(double sample) {
    return sample + Math.max(shortest, Math.min(longest, GROWTH * (sample - firstSample)));
  }
}
