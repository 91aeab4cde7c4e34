package blocklock.dsp.kernel;

import static blocklock.dsp.kernel.Lanes.SPECIES;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;

/**
 * {@link SampleKernels} on the Vector API. The scalar twin does what is left after whole vectors.
 */
final class VectorSampleKernels extends SampleKernels {
  /** A factory, so that {@link Kernels} can be verified without the vector module. */
  static SampleKernels create() {
    return new VectorSampleKernels();
  }

  @Override
  public void subtract(Iq x, float re, float im, int from, int to, Sums sums) {
    int bound = Lanes.bound(from, to);
    super.subtract(x, re, im, bound, to, sums);
    if (bound == from) {
      return;
    }
    sums.peak = Math.max(sums.peak, largest(x, from, bound));
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector.fromArray(SPECIES, x.re, i).sub(re).intoArray(x.re, i);
      FloatVector.fromArray(SPECIES, x.im, i).sub(im).intoArray(x.im, i);
    }
  }

  @Override
  public void peak(Iq x, int from, int to, Sums sums) {
    int bound = Lanes.bound(from, to);
    super.peak(x, bound, to, sums);
    sums.peak = Math.max(sums.peak, largest(x, from, bound));
  }

  /** Magnitudes are compared as integers, since Java's maximum of floats takes six instructions. */
  private static float largest(Iq x, int from, int bound) {
    IntVector peak = IntVector.zero(IntVector.SPECIES_PREFERRED);
    for (int i = from; i < bound; i += Lanes.COUNT) {
      IntVector re = FloatVector.fromArray(SPECIES, x.re, i).abs().reinterpretAsInts();
      IntVector im = FloatVector.fromArray(SPECIES, x.im, i).abs().reinterpretAsInts();
      peak = re.max(im).max(peak);
    }
    IntVector all = IntVector.zero(IntVector.SPECIES_PREFERRED).or(peak);
    return Float.intBitsToFloat(all.reduceLanes(VectorOperators.MAX));
  }

  @Override
  public void sum(Iq x, int from, int to, Sums sums) {
    int bound = Lanes.bound(from, to);
    super.sum(x, bound, to, sums);
    if (bound == from) {
      return;
    }
    FloatVector re = FloatVector.zero(SPECIES);
    FloatVector im = re;
    for (int i = from; i < bound; i += Lanes.COUNT) {
      re = FloatVector.fromArray(SPECIES, x.re, i).add(re);
      im = FloatVector.fromArray(SPECIES, x.im, i).add(im);
    }
    re.intoArray(sums.lanes, 0);
    im.intoArray(sums.lanes, Lanes.COUNT);
    VectorTotals.add(sums.lanes);
    sums.re += sums.lanes[0];
    sums.im += sums.lanes[1];
  }

  @Override
  public void mix(Iq in, int offset, Iq tone, Mixing by, Iq out, int from, int to) {
    int bound = Lanes.bound(from, to);
    FloatVector dcRe = FloatVector.broadcast(SPECIES, by.dcRe);
    FloatVector dcIm = FloatVector.broadcast(SPECIES, by.dcIm);
    FloatVector gainRe = FloatVector.broadcast(SPECIES, by.gainRe);
    FloatVector gainIm = FloatVector.broadcast(SPECIES, by.gainIm);
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector re = FloatVector.fromArray(SPECIES, in.re, offset + i).sub(dcRe);
      FloatVector im = FloatVector.fromArray(SPECIES, in.im, offset + i).sub(dcIm);
      FloatVector toneRe = FloatVector.fromArray(SPECIES, tone.re, i);
      FloatVector toneIm = FloatVector.fromArray(SPECIES, tone.im, i);
      FloatVector turnRe = toneRe.mul(gainRe).sub(toneIm.mul(gainIm));
      FloatVector turnIm = toneRe.mul(gainIm).add(toneIm.mul(gainRe));
      re.mul(turnRe).sub(im.mul(turnIm)).intoArray(out.re, i);
      re.mul(turnIm).add(im.mul(turnRe)).intoArray(out.im, i);
    }
    super.mix(in, offset, tone, by, out, bound, to);
  }

  @Override
  public void stretch(Iq in, float[] times, float drift, Iq out, int from, int to) {
    int bound = Lanes.bound(from, to);
    stretchAxis(in.re, times, drift, out.re, from, bound);
    stretchAxis(in.im, times, drift, out.im, from, bound);
    super.stretch(in, times, drift, out, bound, to);
  }

  private static void stretchAxis(
      float[] x, float[] times, float drift, float[] out, int from, int bound) {
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector near =
          FloatVector.fromArray(SPECIES, x, i + 4).sub(FloatVector.fromArray(SPECIES, x, i + 2));
      FloatVector middle =
          FloatVector.fromArray(SPECIES, x, i + 5).sub(FloatVector.fromArray(SPECIES, x, i + 1));
      FloatVector far =
          FloatVector.fromArray(SPECIES, x, i + 6).sub(FloatVector.fromArray(SPECIES, x, i));
      near.mul(DERIVATIVE[0])
          .add(middle.mul(DERIVATIVE[1]))
          .add(far.mul(DERIVATIVE[2]))
          .mul(FloatVector.fromArray(SPECIES, times, i).mul(drift))
          .add(FloatVector.fromArray(SPECIES, x, i + DERIVATIVE_REACH))
          .intoArray(out, i);
    }
  }

  @Override
  public void addLagProducts(Iq x, int offset, int lag, Iq products, int from, int to) {
    int bound = Lanes.bound(from, to);
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector re = FloatVector.fromArray(SPECIES, x.re, offset + i);
      FloatVector im = FloatVector.fromArray(SPECIES, x.im, offset + i);
      FloatVector lateRe = FloatVector.fromArray(SPECIES, x.re, offset + lag + i);
      FloatVector lateIm = FloatVector.fromArray(SPECIES, x.im, offset + lag + i);
      lateRe
          .mul(re)
          .add(lateIm.mul(im))
          .add(FloatVector.fromArray(SPECIES, products.re, i))
          .intoArray(products.re, i);
      lateIm
          .mul(re)
          .sub(lateRe.mul(im))
          .add(FloatVector.fromArray(SPECIES, products.im, i))
          .intoArray(products.im, i);
    }
    super.addLagProducts(x, offset, lag, products, bound, to);
  }

  @Override
  public void addEnergy(Iq x, int offset, float[] energy, int from, int to) {
    int bound = Lanes.bound(from, to);
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector re = FloatVector.fromArray(SPECIES, x.re, offset + i);
      FloatVector im = FloatVector.fromArray(SPECIES, x.im, offset + i);
      re.mul(re)
          .add(im.mul(im))
          .add(FloatVector.fromArray(SPECIES, energy, i))
          .intoArray(energy, i);
    }
    super.addEnergy(x, offset, energy, bound, to);
  }

  @Override
  public void correlate(Iq a, int offset, Iq b, int from, int to, Sums sums) {
    int bound = Lanes.bound(from, to);
    super.correlate(a, offset, b, bound, to, sums);
    if (bound == from) {
      return;
    }
    FloatVector re = FloatVector.zero(SPECIES);
    FloatVector im = re;
    FloatVector energy = re;
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector aRe = FloatVector.fromArray(SPECIES, a.re, offset + i);
      FloatVector aIm = FloatVector.fromArray(SPECIES, a.im, offset + i);
      FloatVector bRe = FloatVector.fromArray(SPECIES, b.re, i);
      FloatVector bIm = FloatVector.fromArray(SPECIES, b.im, i);
      re = aRe.mul(bRe).add(aIm.mul(bIm)).add(re);
      im = aIm.mul(bRe).sub(aRe.mul(bIm)).add(im);
      energy = aRe.mul(aRe).add(aIm.mul(aIm)).add(bRe.mul(bRe).add(bIm.mul(bIm))).add(energy);
    }
    re.intoArray(sums.lanes, 0);
    im.intoArray(sums.lanes, Lanes.COUNT);
    energy.intoArray(sums.lanes, 2 * Lanes.COUNT);
    VectorTotals.add(sums.lanes);
    sums.re += sums.lanes[0];
    sums.im += sums.lanes[1];
    sums.energy += sums.lanes[2] / 2;
  }
}
