package blocklock.receiver.profile;

import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.SteadyState;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a receiver's threads allocate in steady state, and the CPU they take, seen from outside. */
final class ThreadUse {
  private final ThreadMXBean bean = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private final SteadyState steady;
  private final List<Thread> threads;
  private final long[] ids;
  private final long[] cpuNanos;
  private long nanos;
  private long blocks;
  private long bytes;
  private @Nullable Reading older;
  private @Nullable Reading newer;

  private final class Reading {
    final long spell = steady.spell();
    final long atNanos = System.nanoTime();
    final long[] allocated = bean.getThreadAllocatedBytes(ids);
    final long[] cpu = bean.getThreadCpuTime(ids);
    final long blockCount;

    Reading(long blockCount) {
      this.blockCount = blockCount;
    }

    /** A thread that has ended reads -1. */
    boolean usable() {
      return spell != 0 && Arrays.stream(allocated).allMatch(count -> count >= 0);
    }
  }

  ThreadUse(Receiver receiver) {
    steady = receiver.latency().steadyState();
    threads = receiver.threads();
    ids = threads.stream().mapToLong(Thread::getId).toArray();
    cpuNanos = new long[ids.length];
  }

  /**
   * The time between two looks counts once a third has shown that the lock was not ending in it.
   */
  void look(long blockCount) {
    Reading now = new Reading(blockCount);
    if (!now.usable() || (newer != null && newer.spell != now.spell)) {
      older = null;
      newer = null;
      return;
    }
    if (older != null && newer != null) {
      add(older, newer);
    }
    older = newer;
    newer = now;
  }

  /** On all the threads together; NaN if no block was watched. */
  double bytesPerBlock() {
    return blocks == 0 ? Double.NaN : (double) bytes / (double) blocks;
  }

  long watchedBlocks() {
    return blocks;
  }

  /** Each thread's share of one core, waking and waiting included. */
  Map<String, Double> cpuShares() {
    Map<String, Double> shares = new LinkedHashMap<>();
    for (int i = 0; i < ids.length; i++) {
      String name = threads.get(i).getName().replace("blocklock-", "").replace('-', '_');
      shares.put(name, (double) cpuNanos[i] / (double) nanos);
    }
    return shares;
  }

  private void add(Reading from, Reading to) {
    nanos += to.atNanos - from.atNanos;
    blocks += to.blockCount - from.blockCount;
    for (int i = 0; i < ids.length; i++) {
      bytes += to.allocated[i] - from.allocated[i];
      cpuNanos[i] += to.cpu[i] - from.cpu[i];
    }
  }
}
