package blocklock.dsp.demodulate;

/**
 * Times the steps of one block in {@value #EVERY}: reading the clock for each would cost a tenth.
 */
public final class Stopwatch {
  /** A prime, so that blocks which end in an update of the channel are timed in due proportion. */
  public static final int EVERY = 127;

  /** The steps of receiving a block. */
  public enum Step {
    /** Cutting the block out at its time and carrier. */
    SYNC,
    /** The equalizer, decisions and the lock test. */
    EQUALIZER,
    /** Identifying the channel, and learning it and the clock from pilots and decisions. */
    CHANNEL,
    /** The transform from the block's samples to its spectrum. */
    TRANSFORM
  }

  /** Takes the time that a step took for one block, on the demodulator's thread. */
  public interface Listener {
    void timed(Step step, long nanos);

    /**
     * Takes the time that a standard's decoder took for one block. Every block is timed, because a
     * decoder does most of its work on the few that complete a code word.
     */
    default void decoded(long nanos) {}
  }

  private static final Step[] STEPS = Step.values();

  private final long[] nanos = new long[STEPS.length];
  private int blocks;
  private boolean running;
  private long last;

  Stopwatch() {}

  void start() {
    if (++blocks == EVERY) {
      blocks = 0;
      running = true;
      last = System.nanoTime();
    }
  }

  @SuppressWarnings("EnumOrdinal") // an EnumMap would box
  void lap(Step step) {
    if (running) {
      long now = System.nanoTime();
      nanos[step.ordinal()] += now - last;
      last = now;
    }
  }

  /** Leaves out the time since the last lap. */
  void skip() {
    if (running) {
      last = System.nanoTime();
    }
  }

  void stop(Listener listener) {
    for (int i = 0; running && i < STEPS.length; i++) {
      listener.timed(STEPS[i], nanos[i]);
      nanos[i] = 0;
    }
    running = false;
  }
}
