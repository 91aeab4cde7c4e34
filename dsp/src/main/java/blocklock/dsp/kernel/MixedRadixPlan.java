package blocklock.dsp.kernel;

import blocklock.dsp.kernel.FftSteps.Matrix;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Cooley and Tukey's FFT by decimation in time.
 *
 * <p>The shortest transforms, the leaves, are about one vector long, and making them also does the
 * reordering. Each is the rows of its DFT matrix weighted by single input samples, unless {@link
 * VectorFftLeaves} suits the size. Passes then join neighbouring transforms in place, a whole
 * vector at a time. A leaf that does not fill its last vector is padded until the end.
 */
final class MixedRadixPlan implements Fft.Plan {
  /** Beyond this, a factor's quadratic cost is more than that of {@link BluesteinPlan}. */
  private static final int LARGEST_FACTOR = 64;

  /** Joins {@code radix} transforms, each {@code leg} long with its padding. */
  private record Pass(int radix, int leg, Iq twiddles) {}

  /** A pass of odd radix, which is a product with that radix's DFT matrix. */
  private static final class OddPass {
    private final Iq twiddles;
    private final Iq dft;
    private final Matrix twiddled;
    private final int[] legStarts;

    OddPass(int radix, int leg, Iq twiddles) {
      this.twiddles = twiddles;
      dft = dftMatrix(radix, radix);
      twiddled = new Matrix(new Iq(radix * leg), radix, leg);
      legStarts = IntStream.range(0, radix).map(k -> k * leg).toArray();
    }

    void run(FftSteps steps, float[] re, float[] im, int count) {
      for (int group = 0; group < count; group += twiddles.length()) {
        steps.multiply(re, im, group, twiddles, twiddled.cells());
        steps.sumRows(dft.re, dft.im, twiddled, re, im, legStarts, group);
      }
    }
  }

  private final FftSteps steps;
  private final int size;
  private final int leafSize;
  private final int leafWidth;
  private final Matrix leafDft;

  /** Where each leaf is put, by the index of its first input sample. */
  private final int[] leafTargets;

  private final @Nullable VectorFftLeaves vectorLeaves;
  private final Pass[] passes;
  private final OddPass[] oddPasses;
  private final Iq scratch;

  MixedRadixPlan(int size, FftSteps steps) {
    this.steps = steps;
    this.size = size;
    int lanes = steps.lanes();
    boolean allAtOnce =
        VectorSupport.SHUFFLES
            && lanes >= 4
            && lanes <= VectorFftLeaves.LEAF_SIZE
            && size % (4 * lanes) == 0;
    leafSize = allAtOnce ? VectorFftLeaves.LEAF_SIZE : cheapestLeaf(size, steps);
    leafWidth = steps.wholeVectors(leafSize);
    leafDft = new Matrix(dftMatrix(leafSize, leafWidth), leafSize, leafWidth);
    leafTargets = new int[size / leafSize];
    scratch = new Iq(leafTargets.length * leafWidth);
    List<Pass> even = new ArrayList<>();
    List<OddPass> odd = new ArrayList<>();
    int leaves = 1;
    for (int radix : radices(leafTargets.length)) {
      int leg = leaves * leafWidth;
      Iq twiddles = twiddles(radix, leaves);
      if (radix % 2 == 0) {
        even.add(new Pass(radix, leg, twiddles));
      } else {
        odd.add(new OddPass(radix, leg, twiddles));
      }
      leaves *= radix;
      // Digit reversal: the first pass joins the leaves whose inputs lie furthest apart.
      for (int first = 0; first < leafTargets.length; first++) {
        leafTargets[first] += first / (leafTargets.length / leaves) % radix * leg;
      }
    }
    vectorLeaves = allAtOnce ? new VectorFftLeaves(leafTargets) : null;
    passes = even.toArray(Pass[]::new);
    oddPasses = odd.toArray(OddPass[]::new);
  }

  static boolean suits(int size) {
    return radices(size).stream().allMatch(radix -> radix <= LARGEST_FACTOR);
  }

  @Override
  public void run(float[] inRe, float[] inIm, float[] outRe, float[] outIm) {
    if (leafWidth != leafSize) {
      transform(inRe, inIm, scratch.re, scratch.im);
      for (int from = 0, to = 0; to < size; from += leafWidth, to += leafSize) {
        System.arraycopy(scratch.re, from, outRe, to, leafSize);
        System.arraycopy(scratch.im, from, outIm, to, leafSize);
      }
    } else if (inRe == outRe && vectorLeaves == null) {
      System.arraycopy(inRe, 0, scratch.re, 0, size);
      System.arraycopy(inIm, 0, scratch.im, 0, size);
      transform(scratch.re, scratch.im, outRe, outIm);
    } else {
      transform(inRe, inIm, outRe, outIm);
    }
  }

  private void transform(float[] inRe, float[] inIm, float[] re, float[] im) {
    if (vectorLeaves != null) {
      vectorLeaves.run(inRe, inIm, re, im);
    } else {
      steps.sumRows(inRe, inIm, leafDft, re, im, leafTargets, 0);
    }
    for (Pass pass : passes) {
      if (pass.radix == 4) {
        steps.radix4(re, im, scratch.length(), pass.leg, pass.twiddles);
      } else {
        steps.radix2(re, im, scratch.length(), pass.leg, pass.twiddles);
      }
    }
    for (OddPass pass : oddPasses) {
      pass.run(steps, re, im, scratch.length());
    }
  }

  /** The factor for each sample of {@code radix} transforms that are about to be joined. */
  private Iq twiddles(int radix, int leavesInLeg) {
    int leg = leavesInLeg * leafWidth;
    Iq twiddles = new Iq(radix * leg);
    for (int i = 0; i < twiddles.length(); i++) {
      int bin = i % leg / leafWidth * leafSize + i % leafWidth;
      setRoot(twiddles, i, i / leg * bin, radix * leavesInLeg * leafSize);
    }
    return twiddles;
  }

  private static Iq dftMatrix(int size, int width) {
    Iq matrix = new Iq(size * width);
    for (int i = 0; i < matrix.length(); i++) {
      setRoot(matrix, i, (i / width) * (i % width), size);
    }
    return matrix;
  }

  static void setRoot(Iq table, int index, int power, int order) {
    double angle = -2 * Math.PI * (power % order) / order;
    table.set(index, Math.cos(angle), Math.sin(angle));
  }

  /** The leaf size with the least work, counted in rows of one vector summed. */
  private static int cheapestLeaf(int size, FftSteps steps) {
    int best = 1;
    long leastWork = Long.MAX_VALUE;
    for (int leaf = 1; leaf <= LARGEST_FACTOR; leaf++) {
      if (size % leaf == 0) {
        long vectors = (long) (size / leaf) * steps.wholeVectors(leaf);
        int passWork = radices(size / leaf).stream().mapToInt(r -> r % 2 == 0 ? 3 : r + 5).sum();
        long work = vectors * (leaf + passWork);
        if (work < leastWork) {
          leastWork = work;
          best = leaf;
        }
      }
    }
    return best;
  }

  /** Fours, then primes in rising order. */
  private static List<Integer> radices(int product) {
    List<Integer> radices = new ArrayList<>();
    int rest = product;
    for (; rest % 4 == 0; rest /= 4) {
      radices.add(4);
    }
    for (int prime = 2; rest > 1; prime++) {
      for (; rest % prime == 0; rest /= prime) {
        radices.add(prime);
      }
    }
    return radices;
  }
}
