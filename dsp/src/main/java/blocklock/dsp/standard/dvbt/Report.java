package blocklock.dsp.standard.dvbt;

import blocklock.dsp.coding.ViterbiStream;
import java.util.LinkedHashMap;
import java.util.Map;

/** What is known of a reception, written by its decoders and read by any thread. */
final class Report {
  /** The counts of one decoder, or of all that came before it. */
  private static final class Counts {
    long good;
    long bad;
    long correctedBits;
    long channelBits;
    long channelErrors;

    Counts plus(Counts other) {
      Counts sum = new Counts();
      sum.good = good + other.good;
      sum.bad = bad + other.bad;
      sum.correctedBits = correctedBits + other.correctedBits;
      sum.channelBits = channelBits + other.channelBits;
      sum.channelErrors = channelErrors + other.channelErrors;
      return sum;
    }
  }

  private final Map<String, Object> parameters = new LinkedHashMap<>();
  private Counts earlier = new Counts();
  private Counts current = new Counts();
  private int cellId = -1;

  /** Names the signal that the next counts belong to. */
  synchronized void begin(Grid grid, Tps tps) {
    earlier = earlier.plus(current);
    current = new Counts();
    cellId = -1;
    parameters.clear();
    tps.refusal().ifPresent(reason -> parameters.put("refused", reason));
    parameters.put("mode", grid.mode().key());
    parameters.put("guard", "1/" + grid.guardShare());
    tps.constellation().ifPresent(points -> parameters.put("constellation", points.key()));
    tps.codeRate().ifPresent(rate -> parameters.put("code_rate", rate.key()));
    parameters.put("bandwidth_mhz", grid.megahertz());
  }

  synchronized void cellId(int value) {
    cellId = value;
  }

  synchronized void count(ViterbiStream inner, OuterDecoder outer) {
    current.good = outer.good();
    current.bad = outer.bad();
    current.correctedBits = outer.correctedBits();
    current.channelBits = inner.channelBits();
    current.channelErrors = inner.channelErrors();
  }

  synchronized Map<String, Object> values() {
    Map<String, Object> values = new LinkedHashMap<>(parameters);
    if (cellId >= 0) {
      values.put("cell_id", cellId);
    }
    Counts all = earlier.plus(current);
    values.put("packets_good", all.good);
    values.put("packets_bad", all.bad);
    putShare(values, "channel_ber", all.channelErrors, all.channelBits);
    putShare(values, "viterbi_ber", all.correctedBits, all.good * OuterDecoder.WORD * Byte.SIZE);
    putShare(values, "packet_error_rate", all.bad, all.good + all.bad);
    return values;
  }

  private static void putShare(Map<String, Object> values, String key, long part, long whole) {
    if (whole > 0) {
      values.put(key, (double) part / whole);
    }
  }
}
