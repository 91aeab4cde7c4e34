package blocklock.receiver.pipeline;

import blocklock.dsp.demodulate.Stopwatch.Step;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;

/** Where a receiver's time goes. It is always measured, and read through {@link LatencyLog}. */
public final class Latency {
  /** For each slot or batch: how long it waited for a stage, how long the stage took, and both. */
  public record Stage(Timing queue, Timing work, Timing total) {
    Stage() {
      this(new Timing(), new Timing(), new Timing());
    }

    /** Records all three, and returns the time now. */
    long record(long readyNanos, long startNanos, boolean steady) {
      long now = System.nanoTime();
      queue.record(startNanos - readyNanos, 1, steady);
      work.record(now - startNanos, 1, steady);
      total.record(now - readyNanos, 1, steady);
      return now;
    }
  }

  private final SteadyState steadyState;
  private final Stage frontEnd = new Stage();
  private final Stage demodulator = new Stage();
  private final Stage output = new Stage();
  private final Timing source = new Timing();
  private final Timing interference = new Timing();
  private final Timing decoder = new Timing();
  private final Timing endToEnd = new Timing();
  private final Map<Step, Timing> steps = new EnumMap<>(Step.class);

  Latency(boolean live) {
    steadyState = new SteadyState(live);
    for (Step step : Step.values()) {
      steps.put(step, new Timing());
    }
  }

  public SteadyState steadyState() {
    return steadyState;
  }

  /** From when a live slot's first sample was due until the slot was in the ring. */
  public Timing source() {
    return source;
  }

  /** Taps such as the recorder, DC removal, decimation and interference removal. */
  public Stage frontEnd() {
    return frontEnd;
  }

  /** For each slot: the front end's work on finding and removing interference. */
  public Timing interference() {
    return interference;
  }

  public Stage demodulator() {
    return demodulator;
  }

  /** The demodulator's work on one block, step by step; each timed block stands for many. */
  public Timing step(Step step) {
    return Objects.requireNonNull(steps.get(step));
  }

  /** For each block: the part of the demodulator's work that was a standard's decoder. */
  public Timing decoder() {
    return decoder;
  }

  public Stage output() {
    return output;
  }

  /** For each block: from when its last sample was due until it had been handed out. */
  public Timing endToEnd() {
    return endToEnd;
  }
}
