package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import java.util.stream.IntStream;

/**
 * Mends a weak signal's response where it has wound off between two pilots. Poor decisions let it
 * do so smoothly, with no dip to mark the place and by no whole quarter turn. So each span between
 * pilots, and each pair of spans, is left out in turn and filled in from the rest. Its carriers'
 * sizes, which are right whatever their phases, say whether that is better. Allocates nothing once
 * built.
 */
final class WeakSpans {
  /** A signal is weak under this SNR for each grid spacing², which is 8 dB for QPSK. */
  private static final double WEAK = 12;

  /** At this SNR for each grid spacing², decisions tell half as much of a phase as pilots do. */
  private static final double HALF_TELLING = 4;

  /** Leaving spans out must make the fit this many nats likelier. */
  private static final double MARGIN = 6;

  /** What the phase of a carrier that is left out can cost, in nats. */
  private static final double MOST_PHASE_COST = 1.5;

  /** More pilots than make this many spans hold the response by themselves. */
  private static final int MOST_SPANS = 8;

  private final int[] used;
  private final boolean[] pilot;
  private final int spans;
  private final int turns;
  private final double spacingSquared;
  private final SparsePaths fit;
  private final Iq candidate;
  private final float[] weights;

  WeakSpans(
      BlockLayout layout, boolean[] pilot, int turns, double spacingSquared, SparsePaths fit) {
    used = layout.used();
    this.pilot = pilot;
    this.turns = turns;
    this.spacingSquared = spacingSquared;
    this.fit = fit;
    spans = 1 + (int) IntStream.of(used).filter(bin -> pilot[bin]).count();
    candidate = new Iq(pilot.length);
    weights = new float[pilot.length];
  }

  /** Mends a response that is worth this many blocks in place, and returns whether it did. */
  boolean mend(Iq response, double noise, double blocks) {
    double mean = 0;
    for (int bin : used) {
      mean += response.power(bin) / used.length;
    }
    if (spans > MOST_SPANS || !(mean * spacingSquared < WEAK * noise)) {
      return false;
    }
    double best = cost(response, 0, mean, noise, blocks) - MARGIN;
    int chosen = 0;
    for (int leftOut = 1; leftOut < 1 << spans; leftOut++) {
      if (Integer.bitCount(leftOut) <= 2) {
        double cost = cost(response, leftOut, mean, noise, blocks);
        if (cost < best) {
          best = cost;
          chosen = leftOut;
        }
      }
    }
    if (chosen == 0) {
      return false;
    }
    cost(response, chosen, mean, noise, blocks);
    SPECTRA.blend(candidate, (float) Math.sqrt(mean), candidate, 0, 0, 0, pilot.length);
    if (farOff(response) < 2) {
      return false;
    }
    candidate.copyTo(0, response, 0, pilot.length);
    return true;
  }

  /** Fits the candidate, at unit power, without the spans whose bits are set in {@code leftOut}. */
  private double cost(Iq response, int leftOut, double mean, double noise, double blocks) {
    double full = mean * blocks / noise;
    int span = 0;
    for (int bin : used) {
      span += pilot[bin] ? 1 : 0;
      double share = (leftOut >> span & 1) == 1 ? 0 : telling(response.power(bin), noise);
      weights[bin] = (float) (pilot[bin] ? full : full * share);
    }
    response.copyTo(0, candidate, 0, pilot.length);
    double cost = fit.judge(response, mean, candidate, weights, full);
    for (int bin : used) {
      if (weights[bin] == 0) {
        double power = response.power(bin) / mean;
        double off =
            Phasor.turns(candidate.re[bin], candidate.im[bin])
                - Phasor.turns(response.re[bin], response.im[bin]);
        double radians = 2 * Math.PI * (off - Math.rint(off * turns) / turns);
        double weight = full * telling(response.power(bin), noise);
        cost += Math.min(MOST_PHASE_COST, weight * power * radians * radians);
      }
    }
    return cost;
  }

  /** How much decisions on a carrier tell of its phase, from 0 to 1. */
  private double telling(double power, double noise) {
    double snr = power * spacingSquared / noise;
    return snr * snr / (snr * snr + HALF_TELLING * HALF_TELLING);
  }

  /** Counts the carriers where the candidate differs by more than decisions would put right. */
  private int farOff(Iq response) {
    int count = 0;
    for (int bin : used) {
      double re = candidate.re[bin] - response.re[bin];
      double im = candidate.im[bin] - response.im[bin];
      count += re * re + im * im > response.power(bin) / 2 ? 1 : 0;
    }
    return count;
  }
}
