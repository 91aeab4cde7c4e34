package blocklock.dsp.kernel;

import static blocklock.dsp.kernel.Lanes.SPECIES;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;

/**
 * {@link DecisionKernels} on the Vector API. The scalar twin does what is left after whole vectors.
 */
final class VectorDecisionKernels extends DecisionKernels {
  /** A factory, so that {@link Kernels} can be verified without the vector module. */
  static DecisionKernels create() {
    return new VectorDecisionKernels();
  }

  @Override
  public void slice(Cells cells, float[] mask, int from, int to, Sums sums) {
    int bound = Lanes.bound(from, to);
    super.slice(cells, mask, bound, to, sums);
    if (bound == from) {
      return;
    }
    nearest(cells, cells.values.re, cells.decided.re, cells.spacing, from, bound);
    nearest(cells, cells.values.im, cells.decided.im, cells.imaginarySpacing, from, bound);
    FloatVector re = FloatVector.zero(SPECIES);
    FloatVector im = re;
    FloatVector energy = re;
    FloatVector error = re;
    FloatVector plainError = re;
    FloatVector weights = re;
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector isData = FloatVector.fromArray(SPECIES, mask, i);
      FloatVector weight = FloatVector.fromArray(SPECIES, cells.weights, i).mul(isData);
      FloatVector pointRe = FloatVector.fromArray(SPECIES, cells.decided.re, i);
      FloatVector pointIm = FloatVector.fromArray(SPECIES, cells.decided.im, i);
      FloatVector offRe = FloatVector.fromArray(SPECIES, cells.values.re, i).sub(pointRe);
      FloatVector offIm = FloatVector.fromArray(SPECIES, cells.values.im, i).sub(pointIm);
      FloatVector squared = offRe.mul(offRe).add(offIm.mul(offIm));
      re = offRe.mul(pointRe).add(offIm.mul(pointIm)).mul(weight).add(re);
      im = offIm.mul(pointRe).sub(offRe.mul(pointIm)).mul(weight).add(im);
      energy = pointRe.mul(pointRe).add(pointIm.mul(pointIm)).mul(weight).add(energy);
      error = squared.mul(weight).add(error);
      plainError = squared.mul(isData).add(plainError);
      weights = weight.add(weights);
    }
    re.intoArray(sums.lanes, 0);
    im.intoArray(sums.lanes, Lanes.COUNT);
    energy.intoArray(sums.lanes, 2 * Lanes.COUNT);
    error.intoArray(sums.lanes, 3 * Lanes.COUNT);
    VectorTotals.add(sums.lanes);
    sums.re += sums.lanes[0];
    sums.im += sums.lanes[1];
    sums.energy += sums.lanes[2];
    sums.error += sums.lanes[3];
    plainError.intoArray(sums.lanes, 0);
    weights.intoArray(sums.lanes, Lanes.COUNT);
    VectorTotals.add(sums.lanes);
    sums.plainError += sums.lanes[0];
    sums.weight += sums.lanes[1];
  }

  @Override
  public void soften(Cells cells, float[] mask, float precision, int from, int to, Sums sums) {
    int bound = Lanes.bound(from, to);
    super.soften(cells, mask, precision, bound, to, sums);
    if (bound == from) {
      return;
    }
    Arrays.fill(cells.doubt, from, bound, 0f);
    softenAxis(cells, cells.values.re, cells.decided.re, cells.spacing, precision, from, bound);
    softenAxis(
        cells, cells.values.im, cells.decided.im, cells.imaginarySpacing, precision, from, bound);
    FloatVector weights = FloatVector.zero(SPECIES);
    FloatVector error = weights;
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector weight = FloatVector.fromArray(SPECIES, cells.weights, i);
      FloatVector counted = FloatVector.fromArray(SPECIES, mask, i).blend(0f, weight.eq(0f));
      FloatVector meanRe = FloatVector.fromArray(SPECIES, cells.decided.re, i).mul(counted);
      FloatVector meanIm = FloatVector.fromArray(SPECIES, cells.decided.im, i).mul(counted);
      FloatVector doubt = FloatVector.fromArray(SPECIES, cells.doubt, i).mul(counted);
      meanRe.intoArray(cells.decided.re, i);
      meanIm.intoArray(cells.decided.im, i);
      doubt.intoArray(cells.doubt, i);
      FloatVector offRe = FloatVector.fromArray(SPECIES, cells.values.re, i).sub(meanRe);
      FloatVector offIm = FloatVector.fromArray(SPECIES, cells.values.im, i).sub(meanIm);
      weight = weight.mul(counted).mul(precision);
      weights = doubt.mul(weight).add(weights);
      error = offRe.mul(offRe).add(offIm.mul(offIm)).add(doubt).mul(weight).add(error);
    }
    weights.intoArray(sums.lanes, 0);
    error.intoArray(sums.lanes, Lanes.COUNT);
    VectorTotals.add(sums.lanes);
    sums.weight += sums.lanes[0];
    sums.error += sums.lanes[1];
  }

  // An axis at a time keeps each method small enough for C2 to inline all of it; else vectors box.
  private static void nearest(
      Cells cells, float[] in, float[] out, float spacing, int from, int bound) {
    FloatVector top = FloatVector.broadcast(SPECIES, cells.lastBoundary);
    FloatVector bottom = FloatVector.broadcast(SPECIES, -cells.lastBoundary - 1);
    float perSpacing = cells.perSpacing;
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector level = FloatVector.fromArray(SPECIES, in, i).mul(perSpacing).sub(0.5f);
      level = level.blend(top, top.lt(level)).blend(bottom, level.lt(bottom));
      level.add(ROUNDER).sub(ROUNDER).add(0.5f).mul(spacing).intoArray(out, i);
    }
  }

  private static void softenAxis(
      Cells cells, float[] in, float[] out, float spacing, float precision, int from, int bound) {
    FloatVector top = FloatVector.broadcast(SPECIES, cells.lastBoundary);
    FloatVector bottom = FloatVector.broadcast(SPECIES, -cells.lastBoundary);
    FloatVector high = FloatVector.broadcast(SPECIES, TANH_LIMIT);
    FloatVector low = FloatVector.broadcast(SPECIES, -TANH_LIMIT);
    float perSpacing = cells.perSpacing;
    float slope = spacing * precision;
    float half = spacing / 2;
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector value = FloatVector.fromArray(SPECIES, in, i);
      FloatVector level = value.mul(perSpacing);
      level = level.blend(top, top.lt(level)).blend(bottom, level.lt(bottom));
      FloatVector boundary = level.add(ROUNDER).sub(ROUNDER).mul(spacing);
      FloatVector x =
          value.sub(boundary).mul(slope).mul(FloatVector.fromArray(SPECIES, cells.weights, i));
      x = x.blend(high, high.lt(x)).blend(low, x.lt(low));
      FloatVector square = x.mul(x);
      FloatVector above = square.add(105f).mul(square).add(945f).mul(x);
      FloatVector lean = above.div(square.mul(15f).add(420f).mul(square).add(945f)).mul(half);
      boundary.add(lean).intoArray(out, i);
      FloatVector.fromArray(SPECIES, cells.doubt, i)
          .add(half * half)
          .sub(lean.mul(lean))
          .intoArray(cells.doubt, i);
    }
  }
}
