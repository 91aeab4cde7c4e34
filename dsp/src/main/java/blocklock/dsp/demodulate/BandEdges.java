package blocklock.dsp.demodulate;

import blocklock.dsp.channel.Band;
import blocklock.dsp.equalize.Observation;
import blocklock.dsp.waveform.BlockLayout;

/**
 * Notices an OFDM lock that is many whole carriers off. Evenly spaced pilots may fit there as well,
 * and most decisions look perfect. But the carriers inside one edge of the band then hold only
 * noise, while those outside the other edge are as strong as the signal.
 */
final class BandEdges {
  /** The carriers on either side of an edge that are compared. */
  private static final int EDGE = 3;

  private final int size;
  private final int lowest;
  private final int highest;
  private final boolean applies;

  BandEdges(BlockLayout layout, Band band) {
    int[] used = layout.used();
    size = band.size();
    lowest = BlockLayout.carrier(used[0], size);
    highest = BlockLayout.carrier(used[used.length - 1], size);
    applies =
        layout.waveform().ofdm()
            && band.oversampling() == 1
            && size - (highest - lowest + 1) >= 2 * EDGE;
  }

  /** Whether a block looks so, where the channel has this mean power. */
  boolean displaced(Observation seen, double meanPower) {
    if (!applies) {
      return false;
    }
    double dead = EDGE * Math.min(2 * seen.noise, 0.03 * meanPower);
    return (gain(seen, lowest) < dead && live(seen, highest + 1, meanPower))
        || (gain(seen, highest + 1 - EDGE) < dead && live(seen, lowest - EDGE, meanPower));
  }

  private double gain(Observation seen, int first) {
    double sum = 0;
    for (int carrier = first; carrier < first + EDGE; carrier++) {
      sum += seen.power[carrier < 0 ? carrier + size : carrier];
    }
    return sum;
  }

  /** Noise passes five times its mean in three bins once in 25,000 blocks. */
  private boolean live(Observation seen, int first, double meanPower) {
    double power = 0;
    for (int carrier = first; carrier < first + EDGE; carrier++) {
      power += seen.spectrum.power(Math.floorMod(carrier, size)) / EDGE;
    }
    return power > Math.max(5 * seen.noise, 0.15 * meanPower) && power < 6 * meanPower;
  }
}
