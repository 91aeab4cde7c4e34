package blocklock.receiver.page;

import blocklock.receiver.pipeline.Status;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;

/** The latest changes of lock, gaps and settings. */
final class Events {
  private static final int MOST = 100;

  private record Event(double sample, String kind, String text) {}

  private final double rateHz;
  private final RowRing locks;
  private final Deque<Event> noted = new ArrayDeque<>();
  private long gapsSeen;
  private long droppedSeen;

  Events(double rateHz, RowRing locks) {
    this.rateHz = rateHz;
    this.locks = locks;
  }

  void note(long sample, String kind, String text) {
    noted.addLast(new Event((double) sample, kind, text));
    if (noted.size() > MOST) {
      noted.removeFirst();
    }
  }

  void noteGaps(long sample, Status status) {
    if (status.gaps() > gapsSeen) {
      long lost = status.droppedSamples() - droppedSeen;
      note(sample, "bad", lost > 0 ? lost + " samples lost" : "A gap of unknown length");
      gapsSeen = status.gaps();
      droppedSeen = status.droppedSamples();
    }
  }

  /**
   * Newest first. A lock that ends after {@code endSample} ends with the stream, and is not lost.
   */
  List<Map<String, Object>> view(double endSample) {
    List<Event> events = new ArrayList<>();
    double sample = 0;
    for (RowRing.Row row : locks.rows()) {
      // A new lock can reach back to just before where the last one ended.
      sample = Math.max(sample, row.sample());
      if (row.first() > 0) {
        events.add(new Event(sample, "good", "Locked"));
      } else if (sample < endSample) {
        events.add(new Event(sample, "bad", "Lock lost"));
      }
    }
    events.addAll(noted);
    events.sort(Comparator.comparingDouble(Event::sample));
    Collections.reverse(events);
    return events.stream()
        .limit(MOST)
        .map(
            e ->
                Map.<String, Object>of(
                    "seconds", e.sample / rateHz, "kind", e.kind, "text", e.text))
        .toList();
  }
}
