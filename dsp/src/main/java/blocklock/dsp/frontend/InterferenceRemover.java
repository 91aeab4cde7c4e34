package blocklock.dsp.frontend;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;

/**
 * Takes out tones, then a strong neighbour, then impulses. Blanking comes last because a hole in a
 * tone or a neighbour would spread it over the wanted band.
 *
 * <p>Tones and neighbours are searched for in looks at a small share of the stream, at fixed
 * indexes of it. The first look is the stream's opening, which waits for the result. Until a look
 * shows something, samples pass as they are and without delay.
 */
final class InterferenceRemover {
  /** A probe only measures power. A rise brings the next look forward. */
  private static final int PROBE = 256;

  /** Shows tones down to 15 dB below a white signal. */
  private static final int SHORT_LOOK = 1024;

  /** Shows them down to 24 dB below. */
  private static final int LONG_LOOK = 8192;

  private static final int PROBE_INTERVAL = 4096;
  private static final int SHORT_INTERVAL = 1 << 16;
  private static final int LONG_INTERVAL = 1 << 20;

  /** A slow stream can afford looks that come at least this often. */
  private static final double SHORT_SECONDS = 0.1;

  private static final double LONG_SECONDS = 1;

  /** What a tone 3 dB below the signal adds. Two probes of noise differ by 9%. */
  private static final double RISE = 1.5;

  /** However the power jumps, as it does with bursts, looks take at most 1/16 of the stream. */
  private static final int RISE_INTERVAL = 16 * SHORT_LOOK;

  private final Tuning tuning;
  private final ToneLog log;
  private final ToneCanceller tones;
  private final NeighbourWatch neighbours;
  private final BandStop filter;
  private final ImpulseBlanker blanker;
  private final Periodogram shortSpectrum = new Periodogram(SHORT_LOOK);
  private final Periodogram longSpectrum = new Periodogram(LONG_LOOK);
  private final Iq look = new Iq(LONG_LOOK);
  private final Sums sums = new Sums();
  private final long shortInterval;
  private final long longInterval;

  /** Between a look and the one that confirms it: longer than a block or a null. */
  private final long confirmGap;

  private long position;
  private long lookStart;
  private int lookSize = SHORT_LOOK;
  private long nextShort;
  private long nextLong = 2L * SHORT_LOOK;

  /** When the last look that a rise asked for is due. */
  private long lastRise = -RISE_INTERVAL;

  private double probedPower = Double.POSITIVE_INFINITY;
  private boolean confirming;

  InterferenceRemover(Tuning tuning, double reachHz, int longestChunk) {
    this.tuning = tuning;
    Signature own = Signature.of(tuning);
    log = new ToneLog(own.width());
    tones = new ToneCanceller(own, -shiftHz() / tuning.historyRateHz(), log);
    neighbours =
        new NeighbourWatch(own, tuning.centre(), Math.min(1, reachHz / tuning.historyRateHz()));
    blanker = new ImpulseBlanker(own, longestChunk);
    filter = new BandStop(blanker);
    shortInterval = (long) Math.min(SHORT_INTERVAL, SHORT_SECONDS * tuning.historyRateHz());
    longInterval = (long) Math.min(LONG_INTERVAL, LONG_SECONDS * tuning.historyRateHz());
    confirmGap = (long) Math.max(own.period(), own.silence());
  }

  /** Any thread may call. */
  Interference found() {
    return new Interference(
        log.tones(this::hertz),
        blanker.impulses(),
        blanker.blankedSamples() * tuning.decimation(),
        neighbours.neighbours(this::hertz));
  }

  /** Replaces {@code count} samples by the clean ones that are ready, and returns their number. */
  int process(Iq samples, int count, boolean last) {
    for (int from = 0; from < count; ) {
      boolean looking = position >= lookStart;
      int run = (int) Math.min(count - from, lookStart + (looking ? lookSize : 0) - position);
      tones.cancel(samples, from, from + run);
      if (looking) {
        samples.copyTo(from, look, (int) (position - lookStart), run);
      }
      if (position >= SHORT_LOOK) {
        filter.accept(samples, from, run);
      }
      from += run;
      position += run;
      if (position == lookStart + lookSize) {
        endLook();
      }
    }
    if (last) {
      if (position < SHORT_LOOK) {
        releaseOpening();
      }
      filter.finish();
      blanker.finish();
    }
    return blanker.deliver(samples);
  }

  private void endLook() {
    if (lookSize == PROBE) {
      probe();
    } else if (lookSize == SHORT_LOOK) {
      tones.examine(look, shortSpectrum);
      neighbours.examine(shortSpectrum, filter);
      // Looks come thick at first and then thin out, so that a short recording is served too.
      nextShort = position + Math.min(shortInterval, 2 * position);
    } else {
      tones.examine(look, longSpectrum);
      nextLong = position + Math.min(longInterval, 4 * position);
    }
    if (position == SHORT_LOOK) {
      releaseOpening();
    }
    planLook();
  }

  private void releaseOpening() {
    blanker.prime(look, (int) position);
    filter.accept(look, 0, (int) position);
  }

  private void probe() {
    SAMPLES.correlate(look, 0, look, 0, PROBE, sums);
    boolean changed = tones.lostOne() || sums.energy > RISE * probedPower;
    if (changed && lastRise <= position) {
      lastRise = Math.max(position, lastRise + RISE_INTERVAL);
      nextShort = Math.min(nextShort, lastRise);
    }
    probedPower = sums.energy;
  }

  /** Looks begin and end on the edges of the tone loops' segments. */
  private void planLook() {
    confirming = lookSize != PROBE && !confirming && tones.hasSuspects();
    long start = position + PROBE_INTERVAL - PROBE;
    if (confirming) {
      start = position + confirmGap;
    } else if (Math.min(nextShort, nextLong) < start) {
      lookSize = nextShort <= nextLong ? SHORT_LOOK : LONG_LOOK;
      start = Math.max(position, Math.min(nextShort, nextLong));
    } else {
      lookSize = PROBE;
    }
    lookStart = start + Math.floorMod(-start, ToneLoop.SEGMENT);
  }

  private double shiftHz() {
    return tuning.decimation() > 1 ? tuning.offsetHz() : 0;
  }

  private double hertz(double cyclesPerSample) {
    return Phasor.wrap(cyclesPerSample) * tuning.historyRateHz() + shiftHz();
  }
}
