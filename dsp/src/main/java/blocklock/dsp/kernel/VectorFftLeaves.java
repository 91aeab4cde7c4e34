package blocklock.dsp.kernel;

import static blocklock.dsp.kernel.Lanes.SPECIES;
import static jdk.incubator.vector.FloatVector.fromArray;

import java.util.function.IntUnaryOperator;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShuffle;

/**
 * All the 16-point leaves of an FFT at once, by two of Stockham's radix-4 passes. It is the fast
 * way for sizes that four vectors divide; {@link FftSteps#sumRows} gives the same for any size.
 *
 * <p>A pass must interleave its butterfly's four results, which is a transposition: rotate each
 * lane across the four vectors, shuffle each vector, and rotate across the vectors again. The first
 * rotation is free, because a phase ramp in the twiddles shifts a DFT's outputs cyclically.
 */
final class VectorFftLeaves {
  static final int LEAF_SIZE = 16;

  private static final int LANES = Lanes.COUNT;

  private final Pass first;
  private final Pass second;
  private final Iq between;

  /** {@code leafTargets} says where each leaf goes, by the index of its first input sample. */
  VectorFftLeaves(int[] leafTargets) {
    int size = leafTargets.length * LEAF_SIZE;
    first = new Pass(1, size, at -> at);
    second = new Pass(4, size, at -> leafTargets[at / LEAF_SIZE] + at % LEAF_SIZE);
    between = new Iq(size);
  }

  /** The input and output may be the same arrays. */
  void run(float[] inRe, float[] inIm, float[] outRe, float[] outIm) {
    first.run(inRe, inIm, between.re, between.im);
    second.run(between.re, between.im, outRe, outIm);
  }

  private static final class Pass {
    private final Iq twiddles = new Iq(4 * LANES);
    private final VectorShuffle<Float> shuffleA;
    private final VectorShuffle<Float> shuffleB;
    private final VectorShuffle<Float> shuffleC;
    private final VectorShuffle<Float> shuffleD;
    private final VectorMask<Float> rotateByOne;
    private final VectorMask<Float> rotateByTwo;
    private final int[] targets;

    /**
     * Joins transforms of length {@code run}, each in neighbouring lanes. {@code placement} moves a
     * vector from its index in Stockham's order.
     */
    Pass(int run, int size, IntUnaryOperator placement) {
      int[][] sources = new int[4][LANES];
      boolean[][] rotations = new boolean[2][LANES];
      int[] starts = new int[4];
      for (int lane = 0; lane < LANES; lane++) {
        // Which stored vector the lane feeds, and so how far its four results are rotated.
        int shift = lane / Math.max(run, LANES / 4);
        for (int vector = 0; vector < 4; vector++) {
          MixedRadixPlan.setRoot(
              twiddles, vector * LANES + lane, vector * (lane % run + shift * run), 4 * run);
          int interleaved = (lane / run * 4 + (vector + shift) % 4) * run + lane % run;
          int newLane = interleaved % LANES;
          sources[vector][newLane] = lane;
          starts[Math.floorMod(vector - newLane / run, 4)] = interleaved - newLane;
        }
        rotations[0][lane] = (lane / run & 1) != 0;
        rotations[1][lane] = (lane / run & 2) != 0;
      }
      shuffleA = VectorShuffle.fromValues(SPECIES, sources[0]);
      shuffleB = VectorShuffle.fromValues(SPECIES, sources[1]);
      shuffleC = VectorShuffle.fromValues(SPECIES, sources[2]);
      shuffleD = VectorShuffle.fromValues(SPECIES, sources[3]);
      rotateByOne = VectorMask.fromValues(SPECIES, rotations[0]);
      rotateByTwo = VectorMask.fromValues(SPECIES, rotations[1]);
      targets = new int[size / LANES];
      for (int i = 0; i < targets.length; i++) {
        targets[i] = placement.applyAsInt(i / 4 * 4 * LANES + starts[i % 4]);
      }
    }

    void run(float[] inRe, float[] inIm, float[] re, float[] im) {
      int leg = targets.length * (LANES / 4);
      for (int i = 0; i < targets.length; i += 4) {
        int at = i * (LANES / 4);
        FloatVector ar = fromArray(SPECIES, inRe, at);
        FloatVector ai = fromArray(SPECIES, inIm, at);
        FloatVector xr = fromArray(SPECIES, inRe, at + leg);
        FloatVector xi = fromArray(SPECIES, inIm, at + leg);
        FloatVector wr = fromArray(SPECIES, twiddles.re, LANES);
        FloatVector wi = fromArray(SPECIES, twiddles.im, LANES);
        FloatVector br = xr.mul(wr).sub(xi.mul(wi));
        FloatVector bi = xr.mul(wi).add(xi.mul(wr));
        xr = fromArray(SPECIES, inRe, at + 2 * leg);
        xi = fromArray(SPECIES, inIm, at + 2 * leg);
        wr = fromArray(SPECIES, twiddles.re, 2 * LANES);
        wi = fromArray(SPECIES, twiddles.im, 2 * LANES);
        FloatVector cr = xr.mul(wr).sub(xi.mul(wi));
        FloatVector ci = xr.mul(wi).add(xi.mul(wr));
        xr = fromArray(SPECIES, inRe, at + 3 * leg);
        xi = fromArray(SPECIES, inIm, at + 3 * leg);
        wr = fromArray(SPECIES, twiddles.re, 3 * LANES);
        wi = fromArray(SPECIES, twiddles.im, 3 * LANES);
        FloatVector dr = xr.mul(wr).sub(xi.mul(wi));
        FloatVector di = xr.mul(wi).add(xi.mul(wr));

        // All shuffles come before any store, so that JDK 17 checks each one's indexes only once.
        FloatVector r0 = ar.add(cr).add(br.add(dr)).rearrange(shuffleA);
        FloatVector i0 = ai.add(ci).add(bi.add(di)).rearrange(shuffleA);
        FloatVector r1 = ar.sub(cr).add(bi.sub(di)).rearrange(shuffleB);
        FloatVector i1 = ai.sub(ci).add(dr.sub(br)).rearrange(shuffleB);
        FloatVector r2 = ar.add(cr).sub(br.add(dr)).rearrange(shuffleC);
        FloatVector i2 = ai.add(ci).sub(bi.add(di)).rearrange(shuffleC);
        FloatVector r3 = ar.sub(cr).sub(bi.sub(di)).rearrange(shuffleD);
        FloatVector i3 = ai.sub(ci).sub(dr.sub(br)).rearrange(shuffleD);

        FloatVector a = r0.blend(r1, rotateByOne);
        FloatVector b = r1.blend(r2, rotateByOne);
        FloatVector c = r2.blend(r3, rotateByOne);
        FloatVector d = r3.blend(r0, rotateByOne);
        a.blend(c, rotateByTwo).intoArray(re, targets[i]);
        b.blend(d, rotateByTwo).intoArray(re, targets[i + 1]);
        c.blend(a, rotateByTwo).intoArray(re, targets[i + 2]);
        d.blend(b, rotateByTwo).intoArray(re, targets[i + 3]);

        a = i0.blend(i1, rotateByOne);
        b = i1.blend(i2, rotateByOne);
        c = i2.blend(i3, rotateByOne);
        d = i3.blend(i0, rotateByOne);
        a.blend(c, rotateByTwo).intoArray(im, targets[i]);
        b.blend(d, rotateByTwo).intoArray(im, targets[i + 1]);
        c.blend(a, rotateByTwo).intoArray(im, targets[i + 2]);
        d.blend(b, rotateByTwo).intoArray(im, targets[i + 3]);
      }
    }
  }
}
