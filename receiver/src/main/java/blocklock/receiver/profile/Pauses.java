package blocklock.receiver.profile;

import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;

/** The garbage collector's pauses since {@link #begin}, to the millisecond. */
final class Pauses {
  /** ZGC and Shenandoah also report whole cycles, which stop nothing. */
  private final List<GarbageCollectorMXBean> collectors =
      ManagementFactory.getGarbageCollectorMXBeans().stream()
          .filter(collector -> !collector.getName().endsWith("Cycles"))
          .toList();

  private long countBefore;
  private long millisBefore;
  long count;
  long totalMillis;

  /** Pauses between the same two looks count as one. */
  long longestMillis;

  void begin() {
    countBefore = countSoFar();
    millisBefore = millisSoFar();
  }

  void look() {
    long millis = millisSoFar() - millisBefore;
    longestMillis = Math.max(longestMillis, millis - totalMillis);
    totalMillis = millis;
    count = countSoFar() - countBefore;
  }

  private long countSoFar() {
    return collectors.stream().mapToLong(GarbageCollectorMXBean::getCollectionCount).sum();
  }

  private long millisSoFar() {
    return collectors.stream().mapToLong(GarbageCollectorMXBean::getCollectionTime).sum();
  }
}
