package blocklock.config;

import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Cell;
import blocklock.dsp.waveform.Waveform.Pilot;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The short form of a long pilot pattern. It counts carriers from the lowest in use, as broadcast
 * standards do, and passes over null carriers.
 */
final class PilotGrid {
  private static final int MAX_LFSR_DELAY = 64;

  private final Keys keys;
  private final int period;
  private final int[] positions;
  private final BitSet used = new BitSet();

  PilotGrid(Keys keys, Waveform waveform) {
    this.keys = keys;
    period = waveform.pilotPeriod();
    positions =
        Arrays.stream(new BlockLayout(waveform).used())
            .map(bin -> waveform.ofdm() ? BlockLayout.carrier(bin, waveform.blockSize()) : bin)
            .toArray();
    Arrays.stream(positions).forEach(position -> used.set(position - positions[0]));
  }

  void addTo(List<Pilot> pilots, List<Cell> reserved) {
    BitSet continual = listed("pilot_grid.continual");
    BitSet unknown = listed("pilot_grid.reserved");
    BitSet negative = sequence();
    double amplitude = keys.number("pilot_grid.amplitude", 1);
    int first = keys.integer("pilot_grid.first", 0);
    int shift = keys.integer("pilot_grid.shift", 0);
    int spacing =
        keys.find("pilot_grid.spacing").map(value -> upTo(value, used.length())).orElse(0);
    for (int block = 0; block < period; block++) {
      for (int position : positions) {
        int k = position - positions[0];
        boolean scattered = spacing > 0 && ((long) k - first - (long) shift * block) % spacing == 0;
        if (unknown.get(k)) {
          reserved.add(new Cell(block, position));
        } else if (scattered || continual.get(k)) {
          pilots.add(new Pilot(block, position, negative.get(k) ? -amplitude : amplitude, 0));
        }
      }
    }
  }

  private BitSet listed(String key) {
    BitSet listed = new BitSet();
    for (Value item : keys.list(key)) {
      if (item.integer() < 0 || !used.get(item.integer())) {
        throw item.mustBe("carriers in use, counted from 0 at the lowest");
      }
      listed.set(item.integer());
    }
    return listed;
  }

  /** Starts with ones; each later bit is the exclusive or of those at the given delays. */
  private BitSet sequence() {
    int[] delays =
        keys.list("pilot_grid.lfsr_delays").stream()
            .mapToInt(item -> upTo(item, MAX_LFSR_DELAY))
            .toArray();
    long taps = Arrays.stream(delays).mapToLong(d -> 1L << (d - 1)).reduce(0, (a, b) -> a | b);
    int length = Arrays.stream(delays).max().orElse(0);
    BitSet bits = new BitSet();
    long register = 0;
    for (int k = 0; k < used.length(); k++) {
      int bit = k < length ? 1 : Long.bitCount(register & taps) & 1;
      register = register << 1 | bit;
      bits.set(k, bit == 1);
    }
    return bits;
  }

  private static int upTo(Value value, int most) {
    if (value.integer() < 1 || value.integer() > most) {
      throw value.mustBe("from 1 to " + most);
    }
    return value.integer();
  }
}
