package blocklock.dsp.channel;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.FramePlan;

/** Estimates the channel from one antenna port: along each column in time, then across them. */
final class PortEstimator {
  private final int[] carriers;
  private final float[] window;
  private final CombHistory[] combs;
  private final boolean[] read;
  private final CarrierInterpolator across;
  private final Iq columns;
  private double noiseGain;

  PortEstimator(FramePlan plan, PilotLattice lattice, int lookAhead) {
    carriers = lattice.carriers();
    window = DelaySpread.window(carriers);
    combs =
        lattice.combs().stream()
            .map(comb -> new CombHistory(comb, plan, lookAhead))
            .toArray(CombHistory[]::new);
    read = new boolean[combs.length];
    across = new CarrierInterpolator(carriers, plan.used(), plan.waveform().blockSize());
    columns = new Iq(carriers.length);
  }

  void reset() {
    for (CombHistory comb : combs) {
      comb.reset();
    }
  }

  /** Reads a block's pilots, and compares them with earlier ones. */
  void read(Iq spectrum, long block, PilotAgreement agreement, DopplerSpread doppler) {
    for (int i = 0; i < combs.length; i++) {
      read[i] = combs[i].read(spectrum, block);
      if (read[i]) {
        combs[i].compare(agreement, doppler);
      }
    }
  }

  /** Keeps the pilots last read. */
  void keep() {
    for (int i = 0; i < combs.length; i++) {
      if (read[i]) {
        combs[i].keep();
      }
    }
  }

  void shift(int shift) {
    for (CombHistory comb : combs) {
      comb.shift(shift);
    }
  }

  void interpolateInTime(long block, DopplerSpread doppler) {
    noiseGain = 0;
    for (CombHistory comb : combs) {
      comb.interpolate(block, doppler, columns);
      noiseGain += comb.interpolatedNoiseGain() * comb.width() / carriers.length;
    }
  }

  /** Adds the columns last interpolated to the delay profile. */
  void measure(DelaySpread delays, double noise) {
    delays.add(columns, carriers, window, noise * noiseGain);
  }

  void design(DelaySpread delays) {
    across.design(delays.correlation(), delays.columnNoise());
  }

  void interpolateAcross(Iq response) {
    across.interpolate(columns, response);
  }

  /** Adds how a block's own pilots differ from a response. */
  void addResidual(Iq spectrum, long block, Iq response, PilotResidual residual) {
    for (CombHistory comb : combs) {
      comb.addResidual(spectrum, block, response, across.ownWeight(), residual);
    }
  }
}
