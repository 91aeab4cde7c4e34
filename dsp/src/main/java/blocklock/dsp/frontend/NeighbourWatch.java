package blocklock.dsp.frontend;

import blocklock.dsp.frontend.Interference.Neighbour;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * Says which stretch of the spectrum holds a neighbour far stronger than the wanted signal. The
 * stretch ends where the neighbour does, not at the waveform's edge, since the signal may be off
 * its place. Frequencies are in cycles per sample, and run upwards from the wanted band's top round
 * to its bottom.
 */
final class NeighbourWatch {
  /**
   * A neighbour lifts 12 bins out of 16 to this many times the wanted band's density. That takes
   * one about 12 dB denser. One that is 3 dB denser does so with a chance below 1e-7 a place.
   */
  private static final double LOUD = 6;

  private static final int RUN = 16;
  private static final int LOUD_IN_RUN = 12;

  /** The share of the wanted band at each edge that a neighbour may be followed into. */
  private static final double OVERLAP = 0.05;

  /** The band's level is the upper quartile of so many looks: not a pause, and not an impulse. */
  private static final int LEVELS = 16;

  /** A neighbour that sends in bursts is remembered for so many looks. */
  private static final int PATIENCE = 64;

  private final Signature own;
  private final double lowest;
  private final double highest;
  private final double overlap;
  private final double[] levels = new double[LEVELS];
  private final double[] sorted = new double[LEVELS];
  private long looks;
  private long lastSeen;
  private boolean present;
  private double low;
  private double high;
  private double density;
  private double levelDb = Double.NaN;

  /** Nothing within {@code reach} of {@code centre} is a neighbour. */
  NeighbourWatch(Signature own, double centre, double reach) {
    this.own = own;
    lowest = Math.min(own.lowEdge(), centre - reach);
    highest = Math.max(own.highEdge(), centre + reach);
    overlap = reach > 0 ? 0 : OVERLAP * own.width();
  }

  /** Takes a look, and sets the filter to suit. */
  synchronized void examine(Periodogram spectrum, BandStop filter) {
    int bottom = spectrum.bin(lowest) + spectrum.size();
    int top = spectrum.bin(highest);
    if (bottom - top < RUN) {
      return;
    }
    int inner = Math.max(1, spectrum.bin(own.width() - 2 * overlap));
    double now = spectrum.mean(spectrum.bin(own.lowEdge() + overlap), inner, Float.MAX_VALUE);
    double level = bandLevel(now);
    if (present && (looks - lastSeen > PATIENCE || density < LOUD * level)) {
      present = false;
      filter.open();
    }
    double loud = LOUD * Math.max(level, now);
    int first = firstLoud(spectrum, top, bottom, 1, loud);
    if (first == bottom) {
      return;
    }
    int last = firstLoud(spectrum, bottom, top, -1, loud);
    first = extend(spectrum, first, top - spectrum.bin(overlap), -1, loud);
    last = extend(spectrum, last, bottom + spectrum.bin(overlap), 1, loud);
    lastSeen = looks;
    density = spectrum.mean(first, last - first + 1, Float.MAX_VALUE);
    density = Math.max(density, 2 * loud);
    double from = (double) first / spectrum.size();
    double to = (double) last / spectrum.size();
    if (!present || from < low || to > high) {
      low = present ? Math.min(low, from) : from;
      high = present ? Math.max(high, to) : to;
      filter.stop(low, high);
    }
    present = true;
    levelDb = 10 * Math.log10(density / (level + 1e-12 * density));
  }

  synchronized List<Neighbour> neighbours(DoubleUnaryOperator toHertz) {
    return Double.isNaN(levelDb)
        ? List.of()
        : List.of(new Neighbour(toHertz.applyAsDouble(low), toHertz.applyAsDouble(high), levelDb));
  }

  private double bandLevel(double now) {
    levels[(int) (looks++ % LEVELS)] = now;
    System.arraycopy(levels, 0, sorted, 0, LEVELS);
    Arrays.sort(sorted);
    return sorted[LEVELS - 1 - (int) Math.min(looks, LEVELS) / 4];
  }

  /** The first loud bin of the first loud run on the way to {@code end}, or else {@code end}. */
  private static int firstLoud(Periodogram spectrum, int start, int end, int way, double loud) {
    int inRun = 0;
    for (int done = 0, bin = start; bin != end + way; done++, bin += way) {
      inRun += spectrum.at(bin) > loud ? 1 : 0;
      inRun -= done >= RUN && spectrum.at(bin - way * RUN) > loud ? 1 : 0;
      if (inRun >= LOUD_IN_RUN) {
        int first = bin - way * Math.min(done, RUN - 1);
        while (!(spectrum.at(first) > loud)) {
          first += way;
        }
        return first;
      }
    }
    return end;
  }

  /** Follows a neighbour's skirt for as long as one bin in three is loud. */
  private static int extend(Periodogram spectrum, int edge, int limit, int way, double loud) {
    for (int bin = edge + way; way * (limit - bin) >= 0 && way * (bin - edge) <= 3; bin += way) {
      edge = spectrum.at(bin) > loud ? bin : edge;
    }
    return edge;
  }
}
