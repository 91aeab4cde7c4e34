package blocklock.receiver.diagnose;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform;
import blocklock.receiver.pipeline.BlockOutput;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Tells which constellation equalized symbols show, whichever the receiver was told.
 *
 * <p>The levels of an axis are the odd multiples of h, so the mean of -cos(pi x / h) is 1 for clean
 * symbols and exp(-(pi sigma / h)^2 / 2) under noise of deviation sigma. This clarity is 0.5 at a
 * MER of 8.5 dB for QPSK, and about 6 dB higher for every two bits more. A Gaussian cloud, a ring
 * or a finer constellation reaches at most 0.33, and a coarser one leaves levels empty. Over the
 * fewest symbols that are judged the clarity deviates by 0.02, so 0.5 is 8 deviations from chance.
 */
public final class ConstellationFit implements BlockOutput {
  private static final int FEWEST_SYMBOLS = 600;
  private static final int MOST_SYMBOLS = 4096;
  private static final double CLEAR = 0.5;

  /** Noise and faded carriers add to the mean power, so the true scale lies a little above. */
  private static final double[] GAINS = {0.98, 0.99, 1, 1.01, 1.02, 1.03, 1.05};

  /** A faded carrier's symbol may lie anywhere. One with more power than this is left out. */
  private static final double WILDEST_POWER = 6;

  private final boolean differential;
  private final Iq symbols = new Iq(MOST_SYMBOLS);

  /** The receiver's thread adds to it until the symbols are full; then any thread may reset it. */
  private volatile int count;

  public ConstellationFit(Waveform waveform) {
    differential = waveform.differential();
  }

  @Override
  public void accept(Block block) {
    int filled = count;
    if (filled < MOST_SYMBOLS && !Double.isNaN(block.error)) {
      int length = Math.min(block.count, MOST_SYMBOLS - filled);
      block.symbols.copyTo(0, symbols, filled, length);
      count = filled + length;
    }
  }

  /** Whether there are symbols enough for {@link #best} to mean something. */
  public boolean judges() {
    return count >= FEWEST_SYMBOLS;
  }

  /** Empty if no constellation stands out of the noise. */
  public Optional<Constellation> best() {
    Iq kept = kept();
    return Arrays.stream(Constellation.values())
        .filter(each -> kept.length() >= FEWEST_SYMBOLS / 2 && judges())
        .filter(each -> !differential || each.bitsPerSymbol() <= 2)
        .filter(each -> fits(each, kept))
        .findFirst();
  }

  /** Starts again with the next blocks. */
  void forget() {
    if (count == MOST_SYMBOLS) {
      count = 0;
    }
  }

  /** Without the wild ones, and for differential products their phases alone. */
  private Iq kept() {
    int[] tame =
        IntStream.range(0, count)
            .filter(i -> symbols.power(i) > 0 && (differential || symbols.power(i) < WILDEST_POWER))
            .toArray();
    double power = Arrays.stream(tame).mapToDouble(symbols::power).average().orElse(1);
    Iq kept = new Iq(tame.length);
    for (int i = 0; i < tame.length; i++) {
      double size = Math.sqrt(differential ? symbols.power(tame[i]) : power);
      kept.set(i, symbols.re[tame[i]] / size, symbols.im[tame[i]] / size);
    }
    return kept;
  }

  private static boolean fits(Constellation constellation, Iq unit) {
    int length = unit.length();
    double squareRe =
        IntStream.range(0, length)
                .mapToDouble(i -> unit.re[i] * unit.re[i] - unit.im[i] * unit.im[i])
                .sum()
            / length;
    double squareIm =
        IntStream.range(0, length).mapToDouble(i -> 2 * unit.re[i] * unit.im[i]).sum() / length;
    // The mean square is 1 for points on a line, which may lie at any angle, and 0 for a square.
    boolean onALine = Math.hypot(squareRe, squareIm) > 0.5;
    if (onALine != (constellation == Constellation.BPSK)) {
      return false;
    }
    double angle = Math.atan2(squareIm, squareRe) / 2;
    double[] axes =
        onALine
            ? IntStream.range(0, length)
                .mapToDouble(i -> unit.re[i] * Math.cos(angle) + unit.im[i] * Math.sin(angle))
                .toArray()
            : IntStream.range(0, 2 * length)
                .mapToDouble(i -> i < length ? unit.re[i] : unit.im[i - length])
                .toArray();
    return usesEveryLevel(constellation, axes)
        && Arrays.stream(GAINS)
            .anyMatch(gain -> clarity(axes, constellation.halfSpacing() / gain) > CLEAR);
  }

  private static double clarity(double[] axes, double halfSpacing) {
    return Arrays.stream(axes).map(x -> -Math.cos(Math.PI * x / halfSpacing)).average().orElse(0);
  }

  /** Each must have at least half its share. */
  private static boolean usesEveryLevel(Constellation constellation, double[] axes) {
    int levels = constellation.levels();
    int[] counts = new int[levels];
    for (double x : axes) {
      int level = (int) Math.floor(x / (2 * constellation.halfSpacing())) + levels / 2;
      counts[Math.max(0, Math.min(levels - 1, level))]++;
    }
    return Arrays.stream(counts).allMatch(used -> 2 * used * levels >= axes.length);
  }
}
