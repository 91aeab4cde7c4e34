package blocklock.dsp.standard.dab;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What is known of a reception, for any thread to read. Its lock also guards the ensemble. */
final class Report {
  private final Ensemble ensemble;
  private final long[] subchannelFrames = new long[Subchannel.IDS];
  private final long[] subchannelFailures = new long[Subchannel.IDS];
  private long goodFibs;
  private long badFibs;
  private long goodFrames;
  private long badFrames;
  private long channelBits;
  private long channelErrors;

  Report(Ensemble ensemble) {
    this.ensemble = ensemble;
  }

  synchronized void countFib(boolean good) {
    goodFibs += good ? 1 : 0;
    badFibs += good ? 0 : 1;
  }

  synchronized long goodFibs() {
    return goodFibs;
  }

  synchronized void countFrame(boolean good) {
    goodFrames += good ? 1 : 0;
    badFrames += good ? 0 : 1;
  }

  synchronized void countSubchannel(int id, boolean sound) {
    subchannelFrames[id]++;
    subchannelFailures[id] += sound ? 0 : 1;
  }

  synchronized void countChannel(FrameDecoder decoder) {
    channelBits = decoder.channelBits();
    channelErrors = decoder.channelErrors();
  }

  synchronized Map<String, Object> values() {
    Map<String, Object> values = new LinkedHashMap<>();
    if (ensemble.id() != Ensemble.UNKNOWN) {
      values.put("ensemble_label", ensemble.label().text());
      values.put("ensemble_id", ensemble.id());
    }
    values.put("services", ensemble.services().stream().map(Report::describe).toList());
    values.put("subchannels", subchannels());
    values.put("fibs_good", goodFibs);
    values.put("fibs_bad", badFibs);
    values.put("frames_good", goodFrames);
    values.put("frames_bad", badFrames);
    putShare(values, "channel_ber", channelErrors, channelBits);
    putShare(values, "fib_error_rate", badFibs, goodFibs + badFibs);
    return values;
  }

  private static Map<String, Object> describe(Service service) {
    Map<String, Object> values = new LinkedHashMap<>();
    values.put("id", service.id);
    values.put("label", service.label.text());
    if (!service.type.isEmpty()) {
      values.put("type", service.type);
    }
    if (service.subchannel >= 0) {
      values.put("subchannel", service.subchannel);
    }
    return values;
  }

  private List<Map<String, Object>> subchannels() {
    List<Map<String, Object>> list = new ArrayList<>();
    for (int id = 0; id < Subchannel.IDS; id++) {
      Subchannel subchannel = ensemble.organization().get(id);
      if (subchannel != null) {
        Map<String, Object> values = new LinkedHashMap<>();
        values.put("subchannel", id);
        values.put("start_cu", subchannel.start());
        values.put("size_cu", subchannel.units());
        values.put("protection", subchannel.protection().name());
        values.put("kbit_per_s", subchannel.protection().kilobitsPerSecond());
        putShare(values, "frame_error_rate", subchannelFailures[id], subchannelFrames[id]);
        list.add(values);
      }
    }
    return list;
  }

  private static void putShare(Map<String, Object> values, String key, long part, long whole) {
    if (whole > 0) {
      values.put(key, (double) part / whole);
    }
  }
}
