package blocklock.dsp.coding;

import static blocklock.dsp.coding.ConvolutionalCode.MEMORY;
import static blocklock.dsp.kernel.TrellisKernels.GROUPS;
import static blocklock.dsp.kernel.TrellisKernels.LANES;
import static blocklock.dsp.kernel.TrellisKernels.RUN;
import static blocklock.dsp.kernel.TrellisKernels.STATES;
import static blocklock.dsp.kernel.TrellisKernels.TAG_BITS;
import static blocklock.dsp.kernel.TrellisKernels.TAG_MASK;

import blocklock.dsp.kernel.Kernels;
import blocklock.dsp.kernel.TrellisKernels;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The Viterbi algorithm on overlapping windows, one in each lane (Black and Meng 1997). A window
 * starts with all states equal and is traced back from its best state, and only its middle is kept.
 * What lies in the margins round the data decides the kind of decoding: certain zeros for a
 * terminated block, the block's other end for tail biting, and the neighbours in a stream.
 */
final class Trellis {
  static final int MOST_MARGIN = 256;

  /** Shorter windows would cost more in margins than they save in steps. */
  private static final int LEAST_WINDOW = 64;

  /** Long enough to make the margins cheap, and short enough for the second-level cache. */
  private static final int MOST_WINDOW = 1536;

  /** The most steps in one pass over all lanes. */
  static final int PASS = LANES * MOST_WINDOW;

  private static final int HISTORY_ROWS = GROUPS * LANES;
  private static final VarHandle TWO_BYTES =
      MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);

  private final TrellisKernels kernels = Kernels.TRELLIS;
  private final int width;

  /** For each word of coded bits that a branch can send, the sign of each bit, above the tag. */
  private final short[][] weights;

  private final int[] branchOf;
  private final short[] pairs = new short[RUN * LANES];
  private final short[] branches;
  private final short[] metrics = new short[STATES * LANES];
  private final short[] between = new short[STATES * LANES];
  private final short[] history;
  private final int[] starts = new int[LANES];
  private final int[] states = new int[LANES];
  private int lanes;

  Trellis(ConvolutionalCode code, int mostSteps) {
    width = code.width();
    int[] outputs = IntStream.range(0, STATES / 2).map(j -> code.output(2 * j)).toArray();
    List<Integer> words = Arrays.stream(outputs).boxed().distinct().toList();
    branchOf = Arrays.stream(outputs).map(word -> RUN * LANES * words.indexOf(word)).toArray();
    weights = new short[words.size()][width + 1];
    for (int word = 0; word < weights.length; word++) {
      for (int i = 0; i < width; i++) {
        weights[word][i] = (short) ((1 - 2 * (words.get(word) >> i & 1)) << TAG_BITS);
      }
    }
    branches = new short[words.size() * RUN * LANES];
    int window = window(Math.min(mostSteps, PASS));
    history = new short[(window + MOST_MARGIN) / TAG_BITS * HISTORY_ROWS];
  }

  /**
   * No two metrics differ by more than twice the soft bits of six steps, and between two calls of
   * {@code retag} they move by those of four. That has to fit in a short, above the tag.
   */
  static int softLimit(int width) {
    return (Short.MAX_VALUE >> TAG_BITS) / (width * (2 * MEMORY + TAG_BITS));
  }

  /**
   * The steps on each side of a window. Paths merge within 2.5 m / (1 - rate) steps for a memory m
   * (Moision 2008); twice that leaves no loss that a test can find.
   */
  static int margin(ConvolutionalCode code, Puncturing puncturing) {
    double redundancy = Math.max(0, 1 - 1 / (code.width() * puncturing.share()));
    return roundUp((int) Math.min(MOST_MARGIN, 5 * MEMORY / redundancy));
  }

  static int roundUp(int steps) {
    return (steps + RUN - 1) & -RUN;
  }

  /**
   * Decodes {@code steps} bits, a number that {@link #roundUp} gave.
   *
   * @param coded soft bits, with 0 for punctured ones, from {@code margin} steps before the first
   *     to as many after the last, and one more byte if the code's width is odd
   */
  void decode(byte[] coded, int steps, int margin, byte[] data) {
    for (int first = 0; first < steps; first += PASS) {
      int count = Math.min(PASS, steps - first);
      int window = Math.min(count, window(count));
      lanes = (count + window - 1) / window;
      for (int lane = 0; lane < lanes; lane++) {
        starts[lane] = first + Math.min(count - window, lane * window);
      }
      Arrays.fill(metrics, (short) 0);
      for (int step = 0; step < window + 2 * margin; step += RUN) {
        findBranches(coded, step);
        advance(Math.max(0, step - margin));
      }
      findBestStates();
      for (int step = window + margin - Byte.SIZE; step >= 0; step -= Byte.SIZE) {
        traceBack(step, step < window, data);
      }
    }
  }

  private static int window(int steps) {
    return Math.max(LEAST_WINDOW, roundUp((steps + LANES - 1) / LANES));
  }

  private void findBranches(byte[] coded, int step) {
    Arrays.fill(branches, (short) 0);
    for (int bit = 0; bit < width; bit += 2) {
      for (int lane = 0; lane < lanes; lane++) {
        int from = (starts[lane] + step) * width + bit;
        for (int i = 0; i < RUN; i++) {
          pairs[i * LANES + lane] = (short) TWO_BYTES.get(coded, from + i * width);
        }
      }
      for (int word = 0; word < weights.length; word++) {
        short[] signs = weights[word];
        kernels.addBranches(pairs, signs[bit], signs[bit + 1], branches, word * RUN * LANES, lanes);
      }
    }
  }

  /** Takes a run of steps, and keeps their history as that of {@code step} and those after it. */
  private void advance(int step) {
    for (int i = 0; i < RUN; i += TAG_BITS) {
      kernels.twoSteps(metrics, between, branches, i * LANES, branchOf, lanes);
      kernels.twoSteps(between, metrics, branches, (i + 2) * LANES, branchOf, lanes);
      kernels.retag(metrics, history, (step + i) / TAG_BITS * HISTORY_ROWS, lanes);
    }
  }

  private void findBestStates() {
    Arrays.fill(states, 0);
    for (int lane = 0; lane < lanes; lane++) {
      for (int state = 1; state < STATES; state++) {
        if (metrics[state * LANES + lane] > metrics[states[lane] * LANES + lane]) {
          states[lane] = state;
        }
      }
    }
  }

  /** Follows each path back through the byte at {@code step}. A state is its last six bits. */
  private void traceBack(int step, boolean keep, byte[] data) {
    int rows = step / TAG_BITS * HISTORY_ROWS;
    for (int lane = 0; lane < lanes; lane++) {
      int last = states[lane];
      int middle = before(last, rows + HISTORY_ROWS + lane);
      states[lane] = before(middle, rows + lane);
      if (keep) {
        data[(starts[lane] + step) >> 3] = (byte) (middle << TAG_BITS | last);
      }
    }
  }

  private int before(int state, int rows) {
    int tag = history[rows + (state >> 2) * LANES] >> ((state & 3) * TAG_BITS) & TAG_MASK;
    return tag << (MEMORY - TAG_BITS) | state >> TAG_BITS;
  }
}
