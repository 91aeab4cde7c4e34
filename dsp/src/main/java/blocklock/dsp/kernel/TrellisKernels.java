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
  public static final int LANES = 16;

  public static final int STATES = 64;

  /** Four states in a row share their tag, and a short of the history. */
  public static final int GROUPS = STATES / 4;

  public static final int TAG_BITS = 4;
  public static final int TAG_MASK = (1 << TAG_BITS) - 1;

  /** The steps whose branch metrics are worked out together. */
  public static final int RUN = 16;

  static final int QUARTER = GROUPS * LANES;

  TrellisKernels() {}

  /**
   * Adds two soft bits for each of {@link #RUN} steps, times their weights, to the rows of {@code
   * branches} from {@code at} on. The first bit is the low byte of a value in {@code pairs}.
   */
  public void addBranches(
      short[] pairs, short firstWeight, short secondWeight, short[] branches, int at, int lanes) {
    for (int lane = 0; lane < lanes; lane++) {
      for (int i = lane; i < RUN * LANES; i += LANES) {
        int sum = (byte) pairs[i] * firstWeight + (pairs[i] >> Byte.SIZE) * secondWeight;
        branches[at + i] = (short) (branches[at + i] + sum);
      }
    }
  }

  /**
   * Adds, compares and selects, for two steps. States j and j + 32 lead to 2j and 2j + 1. The
   * branch from j to 2j gains the row of {@code branches} at {@code at + branchOf[j]} in the first
   * step, and the next row in the second.
   */
  public void twoSteps(
      short[] from, short[] to, short[] branches, int at, int[] branchOf, int lanes) {
    for (int lane = 0; lane < lanes; lane++) {
      for (int j = 0; j < GROUPS; j++) {
        int in = j * LANES + lane;
        int branch = branches[at + branchOf[j] + lane];
        int evenLow = Math.max(from[in] + branch, from[in + 2 * QUARTER] - branch);
        int oddLow = Math.max(from[in] - branch, from[in + 2 * QUARTER] + branch);
        branch = branches[at + branchOf[j + GROUPS] + lane];
        int evenHigh = Math.max(from[in + QUARTER] + branch, from[in + 3 * QUARTER] - branch);
        int oddHigh = Math.max(from[in + QUARTER] - branch, from[in + 3 * QUARTER] + branch);
        int out = 4 * j * LANES + lane;
        branch = branches[at + LANES + branchOf[2 * j] + lane];
        to[out] = (short) Math.max(evenLow + branch, evenHigh - branch);
        to[out + LANES] = (short) Math.max(evenLow - branch, evenHigh + branch);
        branch = branches[at + LANES + branchOf[2 * j + 1] + lane];
        to[out + 2 * LANES] = (short) Math.max(oddLow + branch, oddHigh - branch);
        to[out + 3 * LANES] = (short) Math.max(oddLow - branch, oddHigh + branch);
      }
    }
  }

  /**
   * Moves the tags of each group into a row of {@code history} from {@code at} on, the first
   * state's lowest. The group's number becomes the new tag, and all lose the metric of state 0.
   */
  public void retag(short[] metrics, short[] history, int at, int lanes) {
    for (int lane = 0; lane < lanes; lane++) {
      int base = metrics[lane] & ~TAG_MASK;
      for (int group = 0; group < GROUPS; group++) {
        int tags = 0;
        for (int k = 0; k < 4; k++) {
          int i = (4 * group + k) * LANES + lane;
          tags |= (metrics[i] & TAG_MASK) << (k * TAG_BITS);
          metrics[i] = (short) ((metrics[i] & ~TAG_MASK) - base + group);
        }
        history[at + group * LANES + lane] = (short) tags;
      }
    }
  }
}
