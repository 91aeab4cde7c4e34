package blocklock.dsp.acquire;

import blocklock.dsp.frontend.History;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.PacketPlan;

/**
 * Measures the DC under a preamble. The front end's estimate is made over many packets, and its
 * error may be large beside a weak one.
 *
 * <p>All that the transmitter adds to a period's mean, its carrier leak included, turns with the
 * carrier offset from one period to the next. DC is what stands still. With no offset the two
 * cannot be told apart, and need not be, since DC then falls on the empty carrier.
 */
final class RepetitionDc {
  /** Left out at the start, where a radio's gain may still be settling. */
  private static final int SETTLING_PERIODS = 3;

  /** An estimate is shrunk to nothing at this many variances, which noise exceeds in 5%. */
  private static final double VARIANCES = 3;

  private final int period;
  private final int periods;
  private final Iq samples;
  private final Phasor turn = new Phasor();

  RepetitionDc(PacketPlan plan) {
    period = plan.period();
    periods = plan.periods() - SETTLING_PERIODS - 1;
    samples = new Iq(period * periods);
  }

  /** Sets the arrival's DC, from its start and frequency. */
  void measure(History history, Arrival arrival) {
    history.copyTo(
        arrival.start + (long) SETTLING_PERIODS * period + period / 2, samples, samples.length());
    double turns = arrival.frequency * period;
    // With the middle period as the origin, the turning part's mean is real.
    double overlap = 0;
    for (int p = 0; p < periods; p++) {
      overlap += turn.set(turns * (p - (periods - 1) / 2.0)).re / periods;
    }
    double re = 0;
    double im = 0;
    for (int p = 0; p < periods; p++) {
      turn.set(turns * (p - (periods - 1) / 2.0));
      double weightRe = 1 - overlap * turn.re;
      double weightIm = overlap * turn.im;
      for (int i = p * period; i < (p + 1) * period; i++) {
        re += samples.re[i] * weightRe - samples.im[i] * weightIm;
        im += samples.re[i] * weightIm + samples.im[i] * weightRe;
      }
    }
    double weight = samples.length() * (1 - overlap * overlap);
    double kept = 1 - VARIANCES * noise(turns) * weight / (re * re + im * im);
    boolean shows = kept > 0 && weight > 1e-3;
    arrival.dc.set(0, shows ? kept * re / weight : 0, shows ? kept * im / weight : 0);
  }

  /** The variance of what does not repeat. */
  private double noise(double turns) {
    turn.set(turns);
    int count = samples.length() - period;
    double sumRe = 0;
    double sumIm = 0;
    double energy = 0;
    for (int i = 0; i < count; i++) {
      double re = samples.re[i + period] - (samples.re[i] * turn.re - samples.im[i] * turn.im);
      double im = samples.im[i + period] - (samples.re[i] * turn.im + samples.im[i] * turn.re);
      sumRe += re;
      sumIm += im;
      energy += re * re + im * im;
    }
    return Math.max(0, energy - (sumRe * sumRe + sumIm * sumIm) / count) / (2 * count);
  }
}
