package blocklock.receiver.profile;

import blocklock.receiver.pipeline.Durations;
import blocklock.receiver.pipeline.Series;

/**
 * The part of a run that was in steady state, or the part that was not: {@code seconds} of samples.
 */
record Phase(boolean steady, Durations durations, double seconds) {
  long blocks() {
    return durations.count(Series.END_TO_END);
  }

  /** The time that a series of work took, as a share of the samples' own. */
  double load(Series work) {
    return seconds > 0 ? durations.seconds(work) / seconds : Double.NaN;
  }

  String title() {
    return steady ? "Steady state" : "Start-up";
  }
}
