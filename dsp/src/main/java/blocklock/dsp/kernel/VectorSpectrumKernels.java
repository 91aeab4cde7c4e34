package blocklock.dsp.kernel;

import static blocklock.dsp.kernel.Lanes.SPECIES;

import jdk.incubator.vector.FloatVector;

/**
 * {@link SpectrumKernels} on the Vector API. The scalar twin does what is left after whole vectors.
 */
final class VectorSpectrumKernels extends SpectrumKernels {
  /** A factory, so that {@link Kernels} can be verified without the vector module. */
  static SpectrumKernels create() {
    return new VectorSpectrumKernels();
  }

  @Override
  public void multiplyConjugate(Iq a, Iq b, Iq out, int from, int to) {
    int bound = Lanes.bound(from, to);
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector aRe = FloatVector.fromArray(SPECIES, a.re, i);
      FloatVector aIm = FloatVector.fromArray(SPECIES, a.im, i);
      FloatVector bRe = FloatVector.fromArray(SPECIES, b.re, i);
      FloatVector bIm = FloatVector.fromArray(SPECIES, b.im, i);
      aRe.mul(bRe).add(aIm.mul(bIm)).intoArray(out.re, i);
      aIm.mul(bRe).sub(aRe.mul(bIm)).intoArray(out.im, i);
    }
    super.multiplyConjugate(a, b, out, bound, to);
  }

  @Override
  public void scale(Iq x, float[] weights, Iq out, int from, int to) {
    int bound = Lanes.bound(from, to);
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector weight = FloatVector.fromArray(SPECIES, weights, i);
      FloatVector.fromArray(SPECIES, x.re, i).mul(weight).intoArray(out.re, i);
      FloatVector.fromArray(SPECIES, x.im, i).mul(weight).intoArray(out.im, i);
    }
    super.scale(x, weights, out, bound, to);
  }

  @Override
  public void blend(Iq x, float keep, Iq other, int offset, float share, int from, int to) {
    int bound = Lanes.bound(from, to);
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector.fromArray(SPECIES, x.re, i)
          .mul(keep)
          .add(FloatVector.fromArray(SPECIES, other.re, offset + i).mul(share))
          .intoArray(x.re, i);
      FloatVector.fromArray(SPECIES, x.im, i)
          .mul(keep)
          .add(FloatVector.fromArray(SPECIES, other.im, offset + i).mul(share))
          .intoArray(x.im, i);
    }
    super.blend(x, keep, other, offset, share, bound, to);
  }

  @Override
  public void subtractScaled(Iq x, float share, float[] weights, Iq other, int from, int to) {
    int bound = Lanes.bound(from, to);
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector weight = FloatVector.fromArray(SPECIES, weights, i).mul(share);
      FloatVector.fromArray(SPECIES, x.re, i)
          .sub(FloatVector.fromArray(SPECIES, other.re, i).mul(weight))
          .intoArray(x.re, i);
      FloatVector.fromArray(SPECIES, x.im, i)
          .sub(FloatVector.fromArray(SPECIES, other.im, i).mul(weight))
          .intoArray(x.im, i);
    }
    super.subtractScaled(x, share, weights, other, bound, to);
  }

  @Override
  public void turn(Iq x, float[] radians, float share, int from, int to) {
    int bound = Lanes.bound(from, to);
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector angle = FloatVector.fromArray(SPECIES, radians, i).mul(share);
      FloatVector square = angle.mul(angle);
      FloatVector sine = square.mul(-1f / 5040).add(1f / 120).mul(square).sub(1f / 6);
      sine = sine.mul(square).add(1f).mul(angle);
      FloatVector cosine = square.mul(1f / 40320).sub(1f / 720).mul(square).add(1f / 24);
      cosine = cosine.mul(square).sub(0.5f).mul(square).add(1f);
      FloatVector re = FloatVector.fromArray(SPECIES, x.re, i);
      FloatVector im = FloatVector.fromArray(SPECIES, x.im, i);
      re.mul(cosine).sub(im.mul(sine)).intoArray(x.re, i);
      re.mul(sine).add(im.mul(cosine)).intoArray(x.im, i);
    }
    super.turn(x, radians, share, bound, to);
  }

  @Override
  public void filter(Iq x, int offset, Iq taps, Iq out, int from, int to) {
    if (to - from < Lanes.COUNT) {
      super.filter(x, offset, taps, out, from, to);
      return;
    }
    for (int i = from; i < to; i += Lanes.COUNT) {
      // The last vector overlaps the one before it, which is cheaper than a scalar tail.
      filterLanes(x, offset, taps, out, Math.min(i, to - Lanes.COUNT));
    }
  }

  private static void filterLanes(Iq x, int offset, Iq taps, Iq out, int i) {
    FloatVector re = FloatVector.zero(SPECIES);
    FloatVector im = re;
    for (int m = 0; m < taps.re.length; m++) {
      FloatVector xRe = FloatVector.fromArray(SPECIES, x.re, offset + i + m);
      FloatVector xIm = FloatVector.fromArray(SPECIES, x.im, offset + i + m);
      re = xRe.mul(taps.re[m]).sub(xIm.mul(taps.im[m])).add(re);
      im = xRe.mul(taps.im[m]).add(xIm.mul(taps.re[m])).add(im);
    }
    re.intoArray(out.re, i);
    im.intoArray(out.im, i);
  }

  @Override
  public void fold(Iq x, int offset, float[] weights, int first, int length, Iq out, int from) {
    int size = out.length();
    int bound = Lanes.bound(from, size);
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector re = FloatVector.zero(SPECIES);
      FloatVector im = FloatVector.zero(SPECIES);
      for (int n = i; n < length; n += size) {
        FloatVector weight = FloatVector.fromArray(SPECIES, weights, first + n);
        re = FloatVector.fromArray(SPECIES, x.re, offset + n).mul(weight).add(re);
        im = FloatVector.fromArray(SPECIES, x.im, offset + n).mul(weight).add(im);
      }
      FloatVector.zero(SPECIES).add(re).intoArray(out.re, i);
      FloatVector.zero(SPECIES).add(im).intoArray(out.im, i);
    }
    super.fold(x, offset, weights, first, length, out, bound);
  }

  @Override
  public void accumulate(Iq y, Iq x, float[] doubt, Iq cross, float[] power, int from, int to) {
    int bound = Lanes.bound(from, to);
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector yRe = FloatVector.fromArray(SPECIES, y.re, i);
      FloatVector yIm = FloatVector.fromArray(SPECIES, y.im, i);
      FloatVector xRe = FloatVector.fromArray(SPECIES, x.re, i);
      FloatVector xIm = FloatVector.fromArray(SPECIES, x.im, i);
      yRe.mul(xRe)
          .add(yIm.mul(xIm))
          .add(FloatVector.fromArray(SPECIES, cross.re, i))
          .intoArray(cross.re, i);
      yIm.mul(xRe)
          .sub(yRe.mul(xIm))
          .add(FloatVector.fromArray(SPECIES, cross.im, i))
          .intoArray(cross.im, i);
      xRe.mul(xRe)
          .add(xIm.mul(xIm))
          .add(FloatVector.fromArray(SPECIES, doubt, i))
          .add(FloatVector.fromArray(SPECIES, power, i))
          .intoArray(power, i);
    }
    super.accumulate(y, x, doubt, cross, power, bound, to);
  }

  @Override
  public void weightedProduct(Iq a, Iq b, float[] weights, int from, int to, Sums sums) {
    int bound = Lanes.bound(from, to);
    super.weightedProduct(a, b, weights, bound, to, sums);
    if (bound == from) {
      return;
    }
    FloatVector re = FloatVector.zero(SPECIES);
    FloatVector im = re;
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector weight = FloatVector.fromArray(SPECIES, weights, i);
      FloatVector aRe = FloatVector.fromArray(SPECIES, a.re, i).mul(weight);
      FloatVector aIm = FloatVector.fromArray(SPECIES, a.im, i).mul(weight);
      FloatVector bRe = FloatVector.fromArray(SPECIES, b.re, i);
      FloatVector bIm = FloatVector.fromArray(SPECIES, b.im, i);
      re = aRe.mul(bRe).add(aIm.mul(bIm)).add(re);
      im = aIm.mul(bRe).sub(aRe.mul(bIm)).add(im);
    }
    re.intoArray(sums.lanes, 0);
    im.intoArray(sums.lanes, Lanes.COUNT);
    VectorTotals.add(sums.lanes);
    sums.re += sums.lanes[0];
    sums.im += sums.lanes[1];
  }

  @Override
  public void invert(float[] power, float noise, float[] out, int from, int to, Sums sums) {
    int bound = Lanes.bound(from, to);
    super.invert(power, noise, out, bound, to, sums);
    if (bound == from) {
      return;
    }
    FloatVector one = FloatVector.broadcast(SPECIES, 1f);
    FloatVector weight = FloatVector.zero(SPECIES);
    FloatVector energy = weight;
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector gain = FloatVector.fromArray(SPECIES, power, i);
      FloatVector inverse = one.div(gain.add(noise));
      inverse.intoArray(out, i);
      weight = inverse.add(weight);
      energy = inverse.mul(gain).add(energy);
    }
    weight.intoArray(sums.lanes, 0);
    energy.intoArray(sums.lanes, Lanes.COUNT);
    VectorTotals.add(sums.lanes);
    sums.weight += sums.lanes[0];
    sums.energy += sums.lanes[1];
  }
}
