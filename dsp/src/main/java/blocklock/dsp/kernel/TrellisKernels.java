package blocklock.dsp.kernel;

/**
 * The inner loops of a Viterbi decoder with 64 states. This is the scalar twin.
 *
 * <p>Each lane decodes another stretch of the stream, so no value ever changes lanes. Every array
 * is made of rows of {@link #LANES} values, of which the first {@code lanes} count. The low {@link
 * #TAG_BITS} bits of a path metric name the state that the path came from that many steps ago.
 * Choosing the larger metric thus also records the choice, at no cost.
 */
public class TrellisKernels {
  /** The same on every processor, so that all of them decode the same bits. */
  public static final int LANES = 32;

  public static final int STATES = 64;
  public static final int TAG_BITS = 4;
  public static final int TAG_MASK = (1 << TAG_BITS) - 1;

  static final int HALF = STATES / 2 * LANES;

  TrellisKernels() {}

  /**
   * Sets row p of {@code branches} to the sum of {@code width} rows of {@code soft} from {@code
   * from} on, with row i times {@code weights[p * width + i]}.
   */
  public void branches(
      short[] soft, int from, int width, short[] weights, short[] branches, int lanes) {
    for (int p = 0, row = 0; p < weights.length; p += width, row += LANES) {
      for (int lane = 0; lane < lanes; lane++) {
        int sum = 0;
        for (int i = 0; i < width; i++) {
          sum += soft[from + i * LANES + lane] * weights[p + i];
        }
        branches[row + lane] = (short) sum;
      }
    }
  }

  /**
   * Adds, compares and selects. States j and j + 32 lead to 2j and 2j + 1; the branch from j to 2j
   * gains the row of {@code branches} that starts at {@code branchOf[j]}.
   */
  public void step(short[] from, short[] to, short[] branches, int[] branchOf, int lanes) {
    for (int j = 0; j < STATES / 2; j++) {
      for (int lane = 0; lane < lanes; lane++) {
        int branch = branches[branchOf[j] + lane];
        int low = from[j * LANES + lane];
        int high = from[HALF + j * LANES + lane];
        to[2 * j * LANES + lane] = (short) Math.max(low + branch, high - branch);
        to[(2 * j + 1) * LANES + lane] = (short) Math.max(low - branch, high + branch);
      }
    }
  }

  /**
   * Shifts each metric's tag into the rows of {@code history} from {@code at} on, replaces it by
   * the state's own from {@code tags}, and takes the metric of state 0 from all.
   */
  public void retag(short[] metrics, short[] tags, short[] history, int at, int lanes) {
    for (int lane = 0; lane < lanes; lane++) {
      int base = metrics[lane] & ~TAG_MASK;
      for (int i = lane; i < STATES * LANES; i += LANES) {
        int tag = metrics[i] & TAG_MASK;
        history[at + i] = (short) (history[at + i] << TAG_BITS | tag);
        metrics[i] = (short) (metrics[i] - tag - base + tags[i]);
      }
    }
  }
}
