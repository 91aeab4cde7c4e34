package blocklock.dsp.coding;

import java.util.Arrays;

/** Soft maximum-likelihood decoding of the {@link ConvolutionalCode}, without allocating. */
final class ViterbiDecoder {
  private static final int STATES = 1 << ConvolutionalCode.MEMORY;
  private static final int HALF = STATES / 2;

  /** Soft bits are rounded to whole numbers of this mean size, whatever their scale was. */
  private static final int MEAN_LEVEL = 256;

  private static final int TOP_LEVEL = 1 << 16;
  private static final int UNREACHABLE = -(1 << 28);

  /** What is sent from state 2j on a zero bit. A one bit, or state 2j + 1, inverts both bits. */
  private static final int[] OUTPUTS = new int[HALF];

  static {
    Arrays.setAll(OUTPUTS, j -> ConvolutionalCode.output(2 * j));
  }

  private final long[] cameFromOdd;
  private final int[] agreement = new int[4];
  private int[] metrics = new int[STATES];
  private int[] next = new int[STATES];

  ViterbiDecoder(int bytes) {
    cameFromOdd = new long[ConvolutionalCode.codedBits(bytes) / 2];
  }

  /** Decodes finite soft bits, positive for 0. */
  void decode(float[] llrs, byte[] bytes) {
    int steps = cameFromOdd.length;
    double total = Double.MIN_NORMAL;
    for (int i = 0; i < 2 * steps; i++) {
      total += Math.abs(llrs[i]);
    }
    double scale = 2.0 * steps * MEAN_LEVEL / total;
    Arrays.fill(metrics, UNREACHABLE);
    metrics[0] = 0;
    for (int step = 0; step < steps; step++) {
      cameFromOdd[step] = advance(level(llrs[2 * step] * scale), level(llrs[2 * step + 1] * scale));
    }
    Arrays.fill(bytes, (byte) 0);
    for (int step = steps - 1, state = 0; step >= 0; step--) {
      if (step < 8 * bytes.length) {
        bytes[step / 8] |= (byte) ((state / HALF) << (7 - step % 8));
      }
      state = state % HALF * 2 + (int) (cameFromOdd[step] >>> state & 1);
    }
  }

  /** Only differences of metrics are compared, so it does no harm when they wrap round. */
  private long advance(int first, int second) {
    agreement[0] = first + second;
    agreement[1] = first - second;
    agreement[2] = second - first;
    agreement[3] = -first - second;
    int[] from = metrics;
    int[] to = next;
    int lowChoices = 0;
    int highChoices = 0;
    for (int j = 0; j < HALF; j++) {
      int branch = agreement[OUTPUTS[j]];
      int even = from[2 * j];
      int lead = even - from[2 * j + 1];
      int lowLead = lead + 2 * branch;
      int highLead = lead - 2 * branch;
      to[j] = even + branch - (lowLead & lowLead >> 31);
      to[j + HALF] = even - branch - (highLead & highLead >> 31);
      lowChoices = lowChoices >>> 1 | (lowLead & Integer.MIN_VALUE);
      highChoices = highChoices >>> 1 | (highLead & Integer.MIN_VALUE);
    }
    metrics = to;
    next = from;
    return (long) highChoices << HALF | Integer.toUnsignedLong(lowChoices);
  }

  private static int level(double scaled) {
    return Math.max(-TOP_LEVEL, Math.min(TOP_LEVEL, (int) Math.rint(scaled)));
  }
}
