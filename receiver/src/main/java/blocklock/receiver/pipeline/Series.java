package blocklock.receiver.pipeline;

import blocklock.dsp.demodulate.Stopwatch.Step;
import java.util.Locale;

/**
 * The durations that {@link Latency} measures. A stage's own name is its queue and work together.
 */
public enum Series {
  END_TO_END,
  SOURCE,
  FRONT_END,
  FRONT_END_QUEUE,
  FRONT_END_WORK,
  DEMODULATOR,
  DEMODULATOR_QUEUE,
  DEMODULATOR_WORK,
  SYNC,
  EQUALIZER,
  CHANNEL,
  OUTPUT,
  OUTPUT_QUEUE,
  OUTPUT_WORK,
  INTERFERENCE,
  TRANSFORM,
  DECODER;

  /** Its name in reports, such as {@code front_end_work}. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  Timing of(Latency latency) {
    return switch (this) {
      case END_TO_END -> latency.endToEnd();
      case SOURCE -> latency.source();
      case FRONT_END -> latency.frontEnd().total();
      case FRONT_END_QUEUE -> latency.frontEnd().queue();
      case FRONT_END_WORK -> latency.frontEnd().work();
      case DEMODULATOR -> latency.demodulator().total();
      case DEMODULATOR_QUEUE -> latency.demodulator().queue();
      case DEMODULATOR_WORK -> latency.demodulator().work();
      case SYNC -> latency.step(Step.SYNC);
      case EQUALIZER -> latency.step(Step.EQUALIZER);
      case CHANNEL -> latency.step(Step.CHANNEL);
      case OUTPUT -> latency.output().total();
      case OUTPUT_QUEUE -> latency.output().queue();
      case OUTPUT_WORK -> latency.output().work();
      case INTERFERENCE -> latency.interference();
      case TRANSFORM -> latency.step(Step.TRANSFORM);
      case DECODER -> latency.decoder();
    };
  }
}
