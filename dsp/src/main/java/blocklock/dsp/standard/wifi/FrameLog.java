package blocklock.dsp.standard.wifi;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLongArray;

/** Counts what became of each packet. One thread counts, and any may ask. */
@SuppressWarnings("EnumOrdinal") // an EnumMap would box
final class FrameLog {
  /** What may become of a packet, with its key in the summary. */
  enum Outcome {
    GOOD("frames_good"),
    BAD("frames_bad"),
    CUT("frames_cut"),
    BAD_SIGNAL("headers_bad"),
    HT("skipped_11n"),
    VHT("skipped_11ac"),
    HE("skipped_11ax");

    private final String key;

    Outcome(String key) {
      this.key = key;
    }
  }

  private static final int SPEEDS = Rate.ALL.get(Rate.ALL.size() - 1).megabits() + 1;

  private final AtomicLongArray outcomes = new AtomicLongArray(Outcome.values().length);
  private final AtomicLongArray frames = new AtomicLongArray(SPEEDS);
  private final AtomicLongArray bytes = new AtomicLongArray(SPEEDS);

  void count(Outcome outcome) {
    outcomes.incrementAndGet(outcome.ordinal());
  }

  /** Adds a good frame to the figures of its rate. */
  void countGood(Rate rate, int length) {
    bytes.addAndGet(rate.megabits(), length);
    frames.incrementAndGet(rate.megabits());
  }

  Map<String, Object> describe() {
    Map<String, Object> all = new LinkedHashMap<>();
    for (Outcome outcome : Outcome.values()) {
      all.put(outcome.key, outcomes.get(outcome.ordinal()));
    }
    List<Map<String, Object>> rates = new ArrayList<>();
    for (Rate rate : Rate.ALL) {
      if (frames.get(rate.megabits()) > 0) {
        Map<String, Object> entry = new LinkedHashMap<>();
        entry.put("mbps", rate.megabits());
        entry.put("frames", frames.get(rate.megabits()));
        entry.put("bytes", bytes.get(rate.megabits()));
        rates.add(entry);
      }
    }
    all.put("rates", rates);
    return all;
  }
}
