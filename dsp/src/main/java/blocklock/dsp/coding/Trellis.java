package blocklock.dsp.coding;

import static blocklock.dsp.coding.ConvolutionalCode.MEMORY;
import static blocklock.dsp.kernel.TrellisKernels.LANES;
import static blocklock.dsp.kernel.TrellisKernels.STATES;
import static blocklock.dsp.kernel.TrellisKernels.TAG_BITS;
import static blocklock.dsp.kernel.TrellisKernels.TAG_MASK;

import blocklock.dsp.kernel.TrellisKernels;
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
  /** The steps whose choices fill a short. Windows and margins are multiples of it. */
  static final int WORD = Short.SIZE;

  static final int MOST_MARGIN = 256;

  /** Long enough to make the margins cheap, and short enough for the second-level cache. */
  private static final int MOST_WINDOW = 768;

  /** The most steps in one pass over all lanes. */
  static final int PASS = LANES * MOST_WINDOW;

  private static final int ROW = STATES * LANES;

  private final TrellisKernels kernels;
  private final int width;
  private final short[] weights;
  private final int[] branchOf;
  private final short[] branches;
  private final short[] tags = new short[ROW];
  private final short[] metrics = new short[ROW];
  private final short[] between = new short[ROW];
  private final short[] soft;
  private final short[] history;
  private final int[] states = new int[LANES];

  Trellis(ConvolutionalCode code, int mostSteps, TrellisKernels kernels) {
    this.kernels = kernels;
    width = code.width();
    List<Integer> outputs =
        IntStream.range(0, STATES / 2).mapToObj(j -> code.output(2 * j)).distinct().toList();
    branchOf =
        IntStream.range(0, STATES / 2)
            .map(j -> LANES * outputs.indexOf(code.output(2 * j)))
            .toArray();
    weights = new short[outputs.size() * width];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = (short) ((1 - 2 * (outputs.get(i / width) >> (i % width) & 1)) << TAG_BITS);
    }
    branches = new short[outputs.size() * LANES];
    for (int i = 0; i < ROW; i++) {
      tags[i] = (short) ((i / LANES) >> (MEMORY - TAG_BITS));
    }
    int window = window(Math.min(mostSteps, PASS), MOST_MARGIN);
    soft = new short[(window + 2 * MOST_MARGIN) * width * LANES];
    history = new short[(window + MOST_MARGIN) / WORD * ROW];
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
    return (steps + WORD - 1) & -WORD;
  }

  /**
   * Decodes {@code steps} bits, a multiple of {@link #WORD}.
   *
   * @param coded soft bits, with 0 for punctured ones, from {@code margin} steps before the first
   *     to as many after the last
   */
  void decode(byte[] coded, int steps, int margin, byte[] data) {
    for (int first = 0; first < steps; first += PASS) {
      int count = Math.min(PASS, steps - first);
      int window = Math.min(count, window(count, margin));
      int lanes = (count + window - 1) / window;
      int last = first + count - window;
      for (int lane = 0; lane < lanes; lane++) {
        load(coded, Math.min(last, first + lane * window), window + 2 * margin, lane);
      }
      advance(window + 2 * margin, margin, lanes);
      findBestStates(lanes);
      for (int word = (window + margin) / WORD - 1; word >= 0; word--) {
        for (int lane = 0; lane < lanes; lane++) {
          int bits = traceBack(word, lane);
          if (word * WORD < window) {
            int at = Math.min(last, first + lane * window) / Byte.SIZE + 2 * word;
            data[at] = (byte) (bits >> Byte.SIZE);
            data[at + 1] = (byte) bits;
          }
        }
      }
    }
  }

  /** Windows shorter than their margins would cost more in loading than they save in steps. */
  private static int window(int steps, int margin) {
    return Math.max(margin, roundUp((steps + LANES - 1) / LANES));
  }

  private void load(byte[] coded, int firstStep, int steps, int lane) {
    int from = firstStep * width;
    for (int i = 0; i < steps * width; i++) {
      soft[i * LANES + lane] = coded[from + i];
    }
  }

  private void advance(int steps, int margin, int lanes) {
    System.arraycopy(tags, 0, metrics, 0, ROW);
    for (int step = 0; step < steps; step += 2) {
      kernels.branches(soft, step * width * LANES, width, weights, branches, lanes);
      kernels.step(metrics, between, branches, branchOf, lanes);
      kernels.branches(soft, (step + 1) * width * LANES, width, weights, branches, lanes);
      kernels.step(between, metrics, branches, branchOf, lanes);
      if ((step + 2) % TAG_BITS == 0) {
        kernels.retag(metrics, tags, history, Math.max(0, step - margin) / WORD * ROW, lanes);
      }
    }
  }

  private void findBestStates(int lanes) {
    Arrays.fill(states, 0);
    for (int lane = 0; lane < lanes; lane++) {
      for (int state = 1; state < STATES; state++) {
        if (metrics[state * LANES + lane] > metrics[states[lane] * LANES + lane]) {
          states[lane] = state;
        }
      }
    }
  }

  /** Follows a lane's path back through one word of the history, and returns that word's data. */
  private int traceBack(int word, int lane) {
    int state = states[lane];
    int bits = 0;
    for (int shift = 0; shift < WORD; shift += TAG_BITS) {
      bits |= (state & TAG_MASK) << shift;
      int tag = history[word * ROW + state * LANES + lane] >> shift & TAG_MASK;
      state = tag << (MEMORY - TAG_BITS) | state >> TAG_BITS;
    }
    states[lane] = state;
    return bits;
  }
}
