package blocklock.receiver.profile;

import blocklock.receiver.pipeline.Series;
import java.util.List;

/** The stages behind the ring, and the series that belong to each. */
enum Stage {
  FRONT_END(Series.FRONT_END, Series.FRONT_END_QUEUE, Series.FRONT_END_WORK),
  DEMODULATOR(Series.DEMODULATOR, Series.DEMODULATOR_QUEUE, Series.DEMODULATOR_WORK),
  OUTPUT(Series.OUTPUT, Series.OUTPUT_QUEUE, Series.OUTPUT_WORK);

  final Series total;
  final Series queue;
  final Series work;

  Stage(Series total, Series queue, Series work) {
    this.total = total;
    this.queue = queue;
    this.work = work;
  }

  /** The parts of its work that are timed on their own. */
  List<Series> steps() {
    return switch (this) {
      case FRONT_END -> List.of(Series.INTERFERENCE);
      case DEMODULATOR ->
          List.of(Series.SYNC, Series.TRANSFORM, Series.CHANNEL, Series.EQUALIZER, Series.DECODER);
      case OUTPUT -> List.of();
    };
  }
}
