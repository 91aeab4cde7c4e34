package blocklock.dsp.sync;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Sums;

/**
 * The first stage of the chain. The front end has taken the stream's mean away, and with it any
 * part of the signal that lies at DC, such as a pilot's line. This offset puts that part back.
 */
public final class DcRemoval {
  /** The share of each measured error that is taken: a time constant of five measurements. */
  private static final double GAIN = 0.2;

  /**
   * An error with this many times the noise's power is taken whole. Under a data carrier, an offset
   * that is one grid spacing wrong shows only in the outermost symbols, and small steps would be
   * undone by all the others.
   */
  private static final double SURE = 25;

  private final Iq offset = new Iq(1);
  private final Sums sums = new Sums();

  /** What is still to be taken off each sample, in the history's units. */
  public Iq offset() {
    return offset;
  }

  public void reset() {
    offset.clear();
  }

  /** Learns from one block of a transform that always sees DC. */
  public void follow(Iq residual, Iq response, int bins) {
    follow(residual, response, bins, 0, Double.POSITIVE_INFINITY);
  }

  /**
   * Learns from one block.
   *
   * @param residual what a block's spectrum holds beyond its symbols
   * @param response the spectrum that an offset of 1 would have added to it
   * @param leastEnergy a floor for that spectrum's energy, where a transform hardly sees DC
   * @param noise the variance in a bin; infinite if no single block is to be trusted
   */
  public void follow(Iq residual, Iq response, int bins, double leastEnergy, double noise) {
    double energy = Math.max(leastEnergy, response.meanPower(0, bins) * bins);
    SAMPLES.correlate(residual, 0, response, 0, bins, sums);
    boolean sure = sums.re * sums.re + sums.im * sums.im > SURE * noise * energy;
    double gain = sure ? 1 : GAIN;
    offset.re[0] += (float) (gain * sums.re / energy);
    offset.im[0] += (float) (gain * sums.im / energy);
  }
}
