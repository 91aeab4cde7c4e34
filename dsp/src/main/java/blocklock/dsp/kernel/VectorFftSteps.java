package blocklock.dsp.kernel;

import static blocklock.dsp.kernel.Lanes.SPECIES;
import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;

import jdk.incubator.vector.FloatVector;

/**
 * The FFT's loops on the Vector API. No vector is passed to a helper, because it would be boxed
 * whenever the compiler declined to inline the call.
 */
final class VectorFftSteps implements FftSteps {
  private static final int LANES = Lanes.COUNT;

  @Override
  public int lanes() {
    return LANES;
  }

  @Override
  public void sumRows(
      float[] weightRe,
      float[] weightIm,
      Matrix matrix,
      float[] re,
      float[] im,
      int[] targets,
      int offset) {
    for (int column = 0; column < matrix.width(); column += LANES) {
      int sum = 0;
      for (; sum + 4 <= targets.length; sum += 4) {
        fourSums(weightRe, weightIm, matrix, re, im, targets, offset + column, sum, column);
      }
      for (; sum + 2 <= targets.length; sum += 2) {
        twoSums(weightRe, weightIm, matrix, re, im, targets, offset + column, sum, column);
      }
      if (sum < targets.length) {
        oneSum(weightRe, weightIm, matrix, re, im, targets, offset + column, sum, column);
      }
    }
  }

  private static void oneSum(
      float[] weightRe,
      float[] weightIm,
      Matrix matrix,
      float[] re,
      float[] im,
      int[] targets,
      int offset,
      int sum,
      int column) {
    FloatVector reRe = FloatVector.zero(SPECIES);
    FloatVector reIm = reRe;
    FloatVector imRe = reRe;
    FloatVector imIm = reRe;
    int end = matrix.rows() * matrix.width();
    for (int at = column, weight = sum; at < end; at += matrix.width(), weight += targets.length) {
      FloatVector wr = broadcast(SPECIES, weightRe[weight]);
      FloatVector wi = broadcast(SPECIES, weightIm[weight]);
      FloatVector mr = fromArray(SPECIES, matrix.cells().re, at);
      FloatVector mi = fromArray(SPECIES, matrix.cells().im, at);
      reRe = wr.mul(mr).add(reRe);
      reIm = wr.mul(mi).add(reIm);
      imRe = wi.mul(mr).add(imRe);
      imIm = wi.mul(mi).add(imIm);
    }
    reRe.sub(imIm).intoArray(re, offset + targets[sum]);
    reIm.add(imRe).intoArray(im, offset + targets[sum]);
  }

  /** The whole of a transform that is two vectors long. */
  private static void twoSums(
      float[] weightRe,
      float[] weightIm,
      Matrix matrix,
      float[] re,
      float[] im,
      int[] targets,
      int offset,
      int sum,
      int column) {
    FloatVector ar = FloatVector.zero(SPECIES);
    FloatVector ai = ar;
    FloatVector br = ar;
    FloatVector bi = ar;
    float[] cellsRe = matrix.cells().re;
    float[] cellsIm = matrix.cells().im;
    int width = matrix.width();
    int end = matrix.rows() * width;
    for (int at = column, weight = sum; at < end; at += width, weight += targets.length) {
      FloatVector mr = fromArray(SPECIES, cellsRe, at);
      FloatVector mi = fromArray(SPECIES, cellsIm, at);
      FloatVector wr = broadcast(SPECIES, weightRe[weight]);
      FloatVector wi = broadcast(SPECIES, weightIm[weight]);
      ar = wr.mul(mr).sub(wi.mul(mi)).add(ar);
      ai = wr.mul(mi).add(wi.mul(mr)).add(ai);
      wr = broadcast(SPECIES, weightRe[weight + 1]);
      wi = broadcast(SPECIES, weightIm[weight + 1]);
      br = wr.mul(mr).sub(wi.mul(mi)).add(br);
      bi = wr.mul(mi).add(wi.mul(mr)).add(bi);
    }
    ar.intoArray(re, offset + targets[sum]);
    ai.intoArray(im, offset + targets[sum]);
    br.intoArray(re, offset + targets[sum + 1]);
    bi.intoArray(im, offset + targets[sum + 1]);
  }

  /** Four sums share each load of the matrix and keep the multipliers busy. */
  private static void fourSums(
      float[] weightRe,
      float[] weightIm,
      Matrix matrix,
      float[] re,
      float[] im,
      int[] targets,
      int offset,
      int sum,
      int column) {
    FloatVector ar = FloatVector.zero(SPECIES);
    FloatVector ai = ar;
    FloatVector br = ar;
    FloatVector bi = ar;
    FloatVector cr = ar;
    FloatVector ci = ar;
    FloatVector dr = ar;
    FloatVector di = ar;
    int end = matrix.rows() * matrix.width();
    for (int at = column, weight = sum; at < end; at += matrix.width(), weight += targets.length) {
      FloatVector mr = fromArray(SPECIES, matrix.cells().re, at);
      FloatVector mi = fromArray(SPECIES, matrix.cells().im, at);
      FloatVector w = broadcast(SPECIES, weightRe[weight]);
      ar = w.mul(mr).add(ar);
      ai = w.mul(mi).add(ai);
      w = broadcast(SPECIES, weightRe[weight + 3]);
      dr = w.mul(mr).add(dr);
      di = w.mul(mi).add(di);
      w = broadcast(SPECIES, weightRe[weight + 1]);
      br = w.mul(mr).add(br);
      bi = w.mul(mi).add(bi);
      w = broadcast(SPECIES, weightRe[weight + 2]);
      cr = w.mul(mr).add(cr);
      ci = w.mul(mi).add(ci);
      mi = mi.neg();
      w = broadcast(SPECIES, weightIm[weight]);
      ar = w.mul(mi).add(ar);
      ai = w.mul(mr).add(ai);
      w = broadcast(SPECIES, weightIm[weight + 3]);
      dr = w.mul(mi).add(dr);
      di = w.mul(mr).add(di);
      w = broadcast(SPECIES, weightIm[weight + 1]);
      br = w.mul(mi).add(br);
      bi = w.mul(mr).add(bi);
      w = broadcast(SPECIES, weightIm[weight + 2]);
      cr = w.mul(mi).add(cr);
      ci = w.mul(mr).add(ci);
    }
    ar.intoArray(re, offset + targets[sum]);
    ai.intoArray(im, offset + targets[sum]);
    br.intoArray(re, offset + targets[sum + 1]);
    bi.intoArray(im, offset + targets[sum + 1]);
    cr.intoArray(re, offset + targets[sum + 2]);
    ci.intoArray(im, offset + targets[sum + 2]);
    dr.intoArray(re, offset + targets[sum + 3]);
    di.intoArray(im, offset + targets[sum + 3]);
  }

  @Override
  public void multiply(float[] re, float[] im, int from, Iq factors, Iq out) {
    for (int i = 0; i < factors.length(); i += LANES) {
      FloatVector xr = fromArray(SPECIES, re, from + i);
      FloatVector xi = fromArray(SPECIES, im, from + i);
      FloatVector wr = fromArray(SPECIES, factors.re, i);
      FloatVector wi = fromArray(SPECIES, factors.im, i);
      xr.mul(wr).sub(xi.mul(wi)).intoArray(out.re, i);
      xr.mul(wi).add(xi.mul(wr)).intoArray(out.im, i);
    }
  }

  @Override
  public void radix2(float[] re, float[] im, int count, int leg, Iq twiddles) {
    for (int a = 0, k = 0; a < count; ) {
      int b = a + leg;
      FloatVector xr = fromArray(SPECIES, re, b);
      FloatVector xi = fromArray(SPECIES, im, b);
      FloatVector wr = fromArray(SPECIES, twiddles.re, leg + k);
      FloatVector wi = fromArray(SPECIES, twiddles.im, leg + k);
      FloatVector br = xr.mul(wr).sub(xi.mul(wi));
      FloatVector bi = xr.mul(wi).add(xi.mul(wr));
      FloatVector ar = fromArray(SPECIES, re, a);
      FloatVector ai = fromArray(SPECIES, im, a);
      ar.add(br).intoArray(re, a);
      ai.add(bi).intoArray(im, a);
      ar.sub(br).intoArray(re, b);
      ai.sub(bi).intoArray(im, b);
      k = k + LANES == leg ? 0 : k + LANES;
      a = (k == 0 ? b : a) + LANES;
    }
  }

  @Override
  public void radix4(float[] re, float[] im, int count, int leg, Iq twiddles) {
    for (int a = 0, k = 0; a < count; ) {
      int b = a + leg;
      int c = b + leg;
      int d = c + leg;
      FloatVector xr = fromArray(SPECIES, re, b);
      FloatVector xi = fromArray(SPECIES, im, b);
      FloatVector wr = fromArray(SPECIES, twiddles.re, leg + k);
      FloatVector wi = fromArray(SPECIES, twiddles.im, leg + k);
      FloatVector br = xr.mul(wr).sub(xi.mul(wi));
      FloatVector bi = xr.mul(wi).add(xi.mul(wr));
      xr = fromArray(SPECIES, re, d);
      xi = fromArray(SPECIES, im, d);
      wr = fromArray(SPECIES, twiddles.re, 3 * leg + k);
      wi = fromArray(SPECIES, twiddles.im, 3 * leg + k);
      FloatVector dr = xr.mul(wr).sub(xi.mul(wi));
      FloatVector di = xr.mul(wi).add(xi.mul(wr));
      xr = fromArray(SPECIES, re, c);
      xi = fromArray(SPECIES, im, c);
      wr = fromArray(SPECIES, twiddles.re, 2 * leg + k);
      wi = fromArray(SPECIES, twiddles.im, 2 * leg + k);
      FloatVector cr = xr.mul(wr).sub(xi.mul(wi));
      FloatVector ci = xr.mul(wi).add(xi.mul(wr));
      FloatVector ar = fromArray(SPECIES, re, a);
      FloatVector ai = fromArray(SPECIES, im, a);

      FloatVector evenRe = ar.add(cr);
      FloatVector evenIm = ai.add(ci);
      FloatVector oddRe = br.add(dr);
      FloatVector oddIm = bi.add(di);
      evenRe.add(oddRe).intoArray(re, a);
      evenIm.add(oddIm).intoArray(im, a);
      evenRe.sub(oddRe).intoArray(re, c);
      evenIm.sub(oddIm).intoArray(im, c);
      evenRe = ar.sub(cr);
      evenIm = ai.sub(ci);
      oddRe = bi.sub(di);
      oddIm = dr.sub(br);
      evenRe.add(oddRe).intoArray(re, b);
      evenIm.add(oddIm).intoArray(im, b);
      evenRe.sub(oddRe).intoArray(re, d);
      evenIm.sub(oddIm).intoArray(im, d);
      k = k + LANES == leg ? 0 : k + LANES;
      a = (k == 0 ? d : a) + LANES;
    }
  }
}
