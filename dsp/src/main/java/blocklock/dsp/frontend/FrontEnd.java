package blocklock.dsp.frontend;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Sums;
import org.jspecify.annotations.Nullable;

/**
 * Cleans a stream in place: swaps I and Q, blanks what is not a number, removes DC, balances I and
 * Q, decimates a stream that is far too wide, and takes out interference. Estimates change only at
 * fixed indexes of the stream, so the size of the chunks has no effect. One thread calls it; any
 * may read the counts.
 */
public final class FrontEnd {
  /**
   * What the front end does besides removing DC.
   *
   * @param keepInterference leaves tones, neighbours and impulses in the stream
   */
  public record Options(
      boolean swapIq, boolean balanceIq, boolean watchClipping, boolean keepInterference) {
    public static final Options PLAIN = new Options(false, false, false);

    public Options(boolean swapIq, boolean balanceIq, boolean watchClipping) {
      this(swapIq, balanceIq, watchClipping, false);
    }
  }

  /** The stream's first samples wait until they have given a first estimate of their own DC. */
  private static final int OPENING = 1024;

  /** The room that a buffer needs beyond the longest chunk. */
  public static final int HEADROOM = OPENING + 2 * Decimator.RUN;

  private static final int SEGMENT = 256;

  /** A time constant of T samples notches out 1 / 2T of a white signal: here -48 dB, for QPSK. */
  private static final int MEMORY_BLOCK_SAMPLES = 32768;

  private static final int MEMORY_BLOCKS = 32;
  private static final float CLIPPED = 0.99f;

  private final Options options;
  private final DcTracker dc;
  private final @Nullable IqBalancer balancer;
  private final @Nullable Decimator decimator;
  private final @Nullable InterferenceRemover remover;
  private final PeakGate gate = new PeakGate();
  private final Iq opening = new Iq(OPENING);
  private final Iq segment = new Iq(SEGMENT);
  private final Sums sums = new Sums();
  private final int decimation;
  private long received;
  private int openingCount;
  private boolean open;
  private int segmentCount;
  private float segmentPeak;
  private long interferenceNanos;
  private volatile long blanked;
  private volatile long clipped;

  public FrontEnd(Tuning tuning, Options options, int longestChunk) {
    this(tuning, options, longestChunk, 0);
  }

  /**
   * For a signal that may reach so far from its tuning on either side, past the waveform's own
   * band. Nothing within that reach is taken for a neighbour.
   */
  public FrontEnd(Tuning tuning, Options options, int longestChunk, double reachHz) {
    this.options = options;
    decimation = tuning.decimation();
    double ratio = tuning.sourceRateHz() / tuning.waveform().rate();
    int bits = tuning.waveform().constellation().bitsPerSymbol();
    int blockSamples =
        Math.max(
            MEMORY_BLOCK_SAMPLES << Math.max(0, bits - 3),
            MEMORY_BLOCKS * tuning.waveform().blockSize());
    dc = new DcTracker((int) (blockSamples * Math.max(1, ratio) / SEGMENT));
    balancer = options.balanceIq() ? new IqBalancer() : null;
    double offset = tuning.offsetHz() / tuning.sourceRateHz();
    decimator =
        tuning.decimation() == 1
            ? null
            : new Decimator(tuning.decimation(), offset, longestChunk + OPENING);
    remover =
        options.keepInterference()
            ? null
            : new InterferenceRemover(tuning, reachHz, longestChunk + HEADROOM);
  }

  /** The tones, impulses and neighbours that have been taken out so far. Allocates. */
  public Interference interference() {
    return remover == null ? Interference.NONE : remover.found();
  }

  /** Samples that were NaN, infinite or absurd, and became zeros. */
  public long blankedSamples() {
    return blanked;
  }

  /** Samples at full scale. */
  public long clippedSamples() {
    return clipped;
  }

  /**
   * The source samples that an output waits for, at most, once the stream is under way. A neighbour
   * or an impulse adds up to 1024 outputs while it lasts.
   */
  public int delay() {
    return decimator == null ? 0 : decimator.delay();
  }

  /**
   * Replaces {@code count} samples by the clean ones that are ready, and returns how many those
   * are. With {@code last}, none is kept back.
   */
  public int process(Iq samples, int count, boolean last) {
    received += count;
    if (options.swapIq()) {
      swap(samples, count);
    }
    if (!open) {
      count = openStream(samples, count, last);
    }
    for (int from = 0; from < count; ) {
      int to = Math.min(count, from + SEGMENT - segmentCount);
      clean(samples, from, to);
      from = to;
    }
    count = decimator == null ? count : decimator.process(samples, count, last);
    if (remover != null) {
      long start = System.nanoTime();
      count = remover.process(samples, count, last);
      interferenceNanos = System.nanoTime() - start;
    }
    return count;
  }

  /**
   * How much of the last call of {@link #process} went into finding and removing interference. Only
   * the thread that made the call may ask.
   */
  public long interferenceNanos() {
    return interferenceNanos;
  }

  /** How many samples will have come out once all that went in is accounted for. */
  public long position() {
    return (received + decimation - 1) / decimation;
  }

  private int openStream(Iq samples, int count, boolean last) {
    int taken = Math.min(count, OPENING - openingCount);
    samples.copyTo(0, opening, openingCount, taken);
    openingCount += taken;
    if (openingCount < OPENING && !last) {
      return 0;
    }
    open = true;
    samples.copyTo(taken, samples, openingCount, count - taken);
    opening.copyTo(0, samples, 0, openingCount);
    gate.prime(opening, openingCount);
    for (int i = 0; i < openingCount; i++) {
      if (unusable(opening, i)) {
        opening.set(i, 0, 0);
      }
    }
    for (int from = 0; from < openingCount; from += SEGMENT) {
      int to = Math.min(openingCount, from + SEGMENT);
      SAMPLES.peak(opening, from, to, sums);
      learn(opening, from, to, sums.peak);
    }
    return openingCount + count - taken;
  }

  private void clean(Iq samples, int from, int to) {
    samples.copyTo(from, segment, segmentCount, to - from);
    SAMPLES.subtract(samples, dc.re(), dc.im(), from, to, sums);
    if (!(sums.peak < (options.watchClipping() ? CLIPPED : gate.absurd()))) {
      inspect(samples, from, to);
    }
    segmentPeak = Math.max(segmentPeak, sums.peak);
    if (balancer != null) {
      balancer.correct(samples, from, to);
    }
    segmentCount += to - from;
    if (segmentCount == SEGMENT) {
      segmentCount = 0;
      if (!(segmentPeak < gate.absurd())) {
        SAMPLES.peak(segment, 0, SEGMENT, sums);
        segmentPeak = sums.peak;
      }
      learn(segment, 0, SEGMENT, segmentPeak);
      segmentPeak = 0;
    }
  }

  private void inspect(Iq samples, int from, int to) {
    long blankedSoFar = blanked;
    long clippedSoFar = clipped;
    for (int i = from, raw = segmentCount; i < to; i++, raw++) {
      if (unusable(segment, raw)) {
        samples.set(i, 0, 0);
        segment.set(raw, dc.re(), dc.im());
        blankedSoFar++;
      } else if (options.watchClipping()
          && Math.max(Math.abs(segment.re[raw]), Math.abs(segment.im[raw])) >= CLIPPED) {
        clippedSoFar++;
      }
    }
    blanked = blankedSoFar;
    clipped = clippedSoFar;
  }

  private void learn(Iq raw, int from, int to, float peak) {
    PeakGate.Verdict verdict = gate.judge(peak);
    if (verdict == PeakGate.Verdict.WILD) {
      return;
    } else if (verdict == PeakGate.Verdict.AFTER_WILD) {
      dc.restart();
      if (balancer != null) {
        balancer.restart();
      }
    }
    SAMPLES.sum(raw, from, to, sums);
    dc.add((double) sums.re / (to - from), (double) sums.im / (to - from));
    if (balancer != null) {
      balancer.learn(raw, from, to, dc.re(), dc.im());
    }
  }

  private boolean unusable(Iq samples, int index) {
    return !(Math.max(Math.abs(samples.re[index]), Math.abs(samples.im[index])) < gate.absurd());
  }

  private static void swap(Iq samples, int count) {
    for (int i = 0; i < count; i++) {
      float re = samples.re[i];
      samples.re[i] = samples.im[i];
      samples.im[i] = re;
    }
  }
}
