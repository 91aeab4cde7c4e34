package blocklock.dsp.kernel;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The interpolator's loops on the Vector API. Two sums take turns, so that an addition need not
 * wait for the one before.
 */
final class VectorFirSteps implements FirSteps {
  private static final VectorSpecies<Float> SPECIES =
      FloatVector.SPECIES_PREFERRED.length() > SteppedPulse.MAX_RUN
          ? FloatVector.SPECIES_512
          : FloatVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();

  @Override
  public int lanes() {
    return LANES;
  }

  @Override
  public void filterRun(
      SteppedPulse pulse, long firstPosition, Iq in, int from, int end, Iq out, int to) {
    if (pulse.step == 1) {
      convolve(
          pulse.weights, pulse.indexOf(firstPosition), in, from, end - from - (LANES - 1), out, to);
    } else {
      spread(pulse, firstPosition, in, from, end, out, to);
    }
  }

  /**
   * At a step of 1 every output has the same taps, an even number of them, so the inputs can be the
   * vectors.
   */
  private static void convolve(
      float[] taps, int firstTap, Iq in, int from, int count, Iq out, int to) {
    FloatVector evenRe = FloatVector.zero(SPECIES);
    FloatVector evenIm = evenRe;
    FloatVector oddRe = evenRe;
    FloatVector oddIm = evenRe;
    for (int k = 0; k < count; k += 2) {
      FloatVector even = broadcast(SPECIES, taps[firstTap - k]);
      FloatVector odd = broadcast(SPECIES, taps[firstTap - k - 1]);
      evenRe = even.mul(fromArray(SPECIES, in.re, from + k)).add(evenRe);
      evenIm = even.mul(fromArray(SPECIES, in.im, from + k)).add(evenIm);
      oddRe = odd.mul(fromArray(SPECIES, in.re, from + k + 1)).add(oddRe);
      oddIm = odd.mul(fromArray(SPECIES, in.im, from + k + 1)).add(oddIm);
    }
    evenRe.add(oddRe).intoArray(out.re, to);
    evenIm.add(oddIm).intoArray(out.im, to);
  }

  private static void spread(
      SteppedPulse pulse, long firstPosition, Iq in, int from, int end, Iq out, int to) {
    FloatVector re = FloatVector.zero(SPECIES);
    FloatVector im = re;
    FloatVector otherRe = re;
    FloatVector otherIm = re;
    long position = firstPosition;
    for (int n = from; n < end; n++, position -= pulse.positionsPerSample) {
      FloatVector weights = fromArray(SPECIES, pulse.weights, pulse.indexOf(position));
      FloatVector nextRe = weights.mul(broadcast(SPECIES, in.re[n])).add(otherRe);
      FloatVector nextIm = weights.mul(broadcast(SPECIES, in.im[n])).add(otherIm);
      otherRe = re;
      otherIm = im;
      re = nextRe;
      im = nextIm;
    }
    re.add(otherRe).intoArray(out.re, to);
    im.add(otherIm).intoArray(out.im, to);
  }
}
