package blocklock.dsp.kernel;

/**
 * Hard and soft decisions on a block's cells. A mask is 1 where a cell holds data, else 0. This is
 * the scalar twin.
 */
public class DecisionKernels {
  /** Adding and subtracting this rounds a float, which the Vector API has no operation for. */
  static final float ROUNDER = 0x1.8p23f;

  /** Just short of where the Pade approximant of tanh reaches 1. */
  static final float TANH_LIMIT = 3.64f;

  DecisionKernels() {}

  /**
   * Decides on the nearest point {@code d} for each value {@code z}. Over the data cells, weighted:
   * {@code re} and {@code im} sum {@code (z - d) conj(d)}, {@code energy} sums {@code |d|^2},
   * {@code error} sums {@code |z - d|^2} and {@code weight} sums 1. {@code plainError} has no
   * weights.
   */
  public void slice(Cells cells, float[] mask, int from, int to, Sums sums) {
    sums.clear();
    for (int i = from; i < to; i++) {
      float pointRe = nearest(cells, cells.values.re[i]) * cells.spacing;
      float pointIm = nearest(cells, cells.values.im[i]) * cells.imaginarySpacing;
      cells.decided.re[i] = pointRe;
      cells.decided.im[i] = pointIm;
      float offRe = cells.values.re[i] - pointRe;
      float offIm = cells.values.im[i] - pointIm;
      float squared = offRe * offRe + offIm * offIm;
      float weight = cells.weights[i] * mask[i];
      sums.re += (offRe * pointRe + offIm * pointIm) * weight;
      sums.im += (offIm * pointRe - offRe * pointIm) * weight;
      sums.energy += (pointRe * pointRe + pointIm * pointIm) * weight;
      sums.error += squared * weight;
      sums.plainError += squared * mask[i];
      sums.weight += weight;
    }
  }

  /**
   * Decides on each data cell's posterior mean, from the two nearest levels of each axis, for noise
   * of variance {@code 1 / (precision weight)}. Other cells get 0. In units of that variance,
   * {@code weight} sums the doubt and {@code error} the expected squared distance to the true
   * point.
   */
  public void soften(Cells cells, float[] mask, float precision, int from, int to, Sums sums) {
    sums.clear();
    for (int i = from; i < to; i++) {
      cells.doubt[i] = 0;
      cells.decided.set(i, 0, 0);
      if (mask[i] == 0 || cells.weights[i] == 0) {
        continue;
      }
      float weight = cells.weights[i] * precision;
      cells.decided.re[i] = softenAxis(cells, i, cells.values.re[i], cells.spacing, weight);
      cells.decided.im[i] =
          softenAxis(cells, i, cells.values.im[i], cells.imaginarySpacing, weight);
      float offRe = cells.values.re[i] - cells.decided.re[i];
      float offIm = cells.values.im[i] - cells.decided.im[i];
      sums.weight += cells.doubt[i] * weight;
      sums.error += (offRe * offRe + offIm * offIm + cells.doubt[i]) * weight;
    }
  }

  private static float nearest(Cells cells, float value) {
    float level = value * cells.perSpacing - 0.5f;
    return clamp(level, -cells.lastBoundary - 1, cells.lastBoundary) + ROUNDER - ROUNDER + 0.5f;
  }

  private static float softenAxis(Cells cells, int i, float value, float spacing, float weight) {
    float level = clamp(value * cells.perSpacing, -cells.lastBoundary, cells.lastBoundary);
    float boundary = (level + ROUNDER - ROUNDER) * spacing;
    float x = clamp((value - boundary) * spacing * weight, -TANH_LIMIT, TANH_LIMIT);
    float square = x * x;
    float tanh = ((square + 105) * square + 945) * x / ((square * 15 + 420) * square + 945);
    float half = spacing / 2;
    cells.doubt[i] += half * half * (1 - tanh * tanh);
    return boundary + half * tanh;
  }

  private static float clamp(float value, float low, float high) {
    return Math.max(low, Math.min(high, value));
  }
}
