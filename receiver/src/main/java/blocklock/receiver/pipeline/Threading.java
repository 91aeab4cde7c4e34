package blocklock.receiver.pipeline;

import com.lmax.disruptor.BlockingWaitStrategy;
import com.lmax.disruptor.BusySpinWaitStrategy;
import com.lmax.disruptor.SleepingWaitStrategy;
import com.lmax.disruptor.WaitStrategy;
import com.lmax.disruptor.YieldingWaitStrategy;

/**
 * How the stages share the machine. None of it changes what is received.
 *
 * @param threads beside the source's: 1 runs all stages in turn, 2 gives the outputs their own, and
 *     3 the front end as well
 * @param slotSamples the most samples in a slot of the ring; a slot never waits to be filled
 */
public record Threading(int threads, Wait waiting, int slotSamples) {
  public static final int MAX_SLOT_SAMPLES = 1 << 16;

  /** What an idle stage does. */
  public enum Wait {
    BLOCKING,
    SLEEPING,
    YIELDING,
    SPINNING;

    WaitStrategy strategy() {
      return switch (this) {
        case BLOCKING -> new BlockingWaitStrategy();
        case SLEEPING -> new SleepingWaitStrategy();
        case YIELDING -> new YieldingWaitStrategy();
        case SPINNING -> new BusySpinWaitStrategy();
      };
    }
  }

  public Threading {
    if (threads < 1 || threads > 3) {
      throw new IllegalArgumentException("--threads must be 1, 2 or 3");
    }
    if (slotSamples < 1 || slotSamples > MAX_SLOT_SAMPLES) {
      throw new IllegalArgumentException("--slot-size must be from 1 to " + MAX_SLOT_SAMPLES);
    }
  }

  /** Leaves a core each to the source and to acquisition before it splits the stages. */
  public static Threading forThisMachine() {
    int cores = Runtime.getRuntime().availableProcessors();
    return new Threading(cores < 4 ? 1 : 2, Wait.BLOCKING, 4096);
  }
}
