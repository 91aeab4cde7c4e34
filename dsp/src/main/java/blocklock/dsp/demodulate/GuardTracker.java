package blocklock.dsp.demodulate;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.channel.Spectra;
import blocklock.dsp.demodulate.Stopwatch.Step;
import blocklock.dsp.demodulate.Suspicion.Verdict;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Follows a signal by its guard alone, and gives its differential products or its raw cells. */
final class GuardTracker extends Tracker {
  /** Raw signals may leave blocks empty, as LTE does for half a frame, and still be there. */
  private static final int RAW_PATIENCE = 128;

  private static final int DIFFERENTIAL_PATIENCE = 16;
  private static final int MOST_PATIENT_SAMPLES = 1 << 19;
  private static final int LEVEL_MEMORY = 64;
  private static final double FREQUENCY_GAIN = 0.4;
  private static final double CLOCK_GAIN = 0.125;

  /** A slip of this many samples a block turns the outermost carriers by -40 dB. */
  private static final double HARMLESS_SLIP = 0.003;

  /** A null symbol with this share of a block's power is no null. */
  private static final double LOUDEST_NULL = 0.7;

  /** A tone correlates in the guard too. It shows as a profile that stays flat for this long. */
  private static final int FLAT_UPDATES = 4;

  private final int size;
  private final int guard;
  private final int margin;
  private final boolean prefix;
  private final int nullLength;
  private final int interval;
  private final int patience;

  /** The guard's level must stay well above what noise shows by chance. */
  private final double leastLevel;

  private final GuardProfile profile;
  private final Suspicion suspicion;
  private final @Nullable DifferentialDetector differential;
  private final Fft fft;
  private final Iq samples;
  private final Iq cells;
  private final Cursor reading = new Cursor();
  private final Sums sums = new Sums();
  private double usualLevel;
  private double power;
  private int levels;
  private double turnRe;
  private double turnIm;
  private double slip;
  private int backOff;
  private int sinceUpdate;
  private int flatUpdates;
  private boolean previousTrusted;
  private long previousBlock;
  private boolean hasData;

  GuardTracker(Tuning tuning, BlockLayout layout, Interpolator filter, boolean differential) {
    super(tuning, layout, filter, readLength(layout.waveform()));
    Waveform waveform = layout.waveform();
    size = waveform.blockSize();
    guard = schedule.shortestGuard();
    margin = margin(waveform);
    prefix = waveform.cyclicPrefix();
    var frame = waveform.frame();
    nullLength = frame == null ? 0 : frame.nullLength();
    interval = Math.max(8, Math.min(32, 512 / guard));
    int affordable =
        Math.max(DIFFERENTIAL_PATIENCE, (int) (MOST_PATIENT_SAMPLES / schedule.period()));
    patience = Math.min(affordable, differential ? DIFFERENTIAL_PATIENCE : RAW_PATIENCE);
    leastLevel = Math.min(1, Math.max(0.05, 1.5 / Math.sqrt(guard)));
    profile = new GuardProfile(guard, margin, prefix ? size : 0);
    suspicion = new Suspicion(0.4, patience / 2.0);
    this.differential = differential ? new DifferentialDetector(layout, schedule.period()) : null;
    fft = Fft.of(size);
    samples = new Iq(readLength(waveform));
    cells = new Iq(size + guard);
  }

  /** Starts at a block's body, and tests the lock on the whole excerpt. */
  boolean holds(History history, Cursor at, long number, Excerpt excerpt) {
    cursor.set(at);
    block = number;
    sampler.setGain(excerpt.gain());
    sampler.tune(cursor.frequency);
    profile.clear();
    if (differential != null) {
      differential.reset();
    }
    levels = 0;
    usualLevel = 0;
    power = 0;
    turnRe = 0;
    turnIm = 0;
    sinceUpdate = 0;
    slip = 0;
    backOff = prefix ? guard / 4 : 0;
    long from = excerpt.from();
    long to = excerpt.to();
    // Noise at either end of the excerpt could have been taken for a frame's null.
    Verdict worst = nullLength > 0 ? Verdict.TRUSTED : Verdict.SUSPECT;
    return sweep(history, 1, from, to) != Verdict.LOST
        && sweep(history, -1, from, to).compareTo(worst) <= 0
        && sweep(history, 1, from, to).compareTo(worst) <= 0
        && sweep(history, -1, (from + to) / 2, to) != Verdict.LOST;
  }

  @Override
  Verdict receive(History history) {
    boolean startsFrame = startsFrame();
    if (flatUpdates >= FLAT_UPDATES
        || (startsFrame && levels > 0 && nullPower(history) > LOUDEST_NULL * power)) {
      return Verdict.LOST;
    }
    reading.set(cursor);
    reading.move(-lead());
    sampler.read(history, reading, cursor.step, samples, samples.length());
    Verdict verdict = suspicion.add(judgeGuard());
    stopwatch.lap(Step.SYNC);
    cutWindow();
    if (differential != null) {
      hasData = previousBlock == block - 1 && !startsFrame;
      if (hasData) {
        differential.detect(cells, verdict == Verdict.TRUSTED);
        followClock(differential, verdict);
      }
      differential.remember(cells);
    }
    stopwatch.lap(Step.EQUALIZER);
    previousBlock = block;
    previousTrusted = verdict == Verdict.TRUSTED;
    sinceUpdate += verdict == Verdict.TRUSTED ? 1 : 0;
    return verdict;
  }

  @Override
  boolean deliver(Block out, boolean withVariances) {
    describe(out);
    if (differential != null) {
      differential.deliver(out, withVariances);
      return hasData;
    }
    int[] data = layout.data(block);
    float scale = (float) (1 / sampler.gain() / (layout.waveform().ofdm() ? Math.sqrt(size) : 1));
    for (int i = 0; i < data.length; i++) {
      out.symbols.re[i] = cells.re[data[i]] * scale;
      out.symbols.im[i] = cells.im[data[i]] * scale;
    }
    out.error = Double.NaN;
    if (withVariances) {
      Arrays.fill(out.variances, Float.POSITIVE_INFINITY);
    }
    return true;
  }

  @Override
  double start() {
    return cursor.time() - (prefix ? schedule.guardLength(block) : 0) * cursor.step;
  }

  @Override
  int lookBack() {
    return lead() + (startsFrame() ? nullLength : 0);
  }

  @Override
  int lookAhead() {
    return samples.length() - lead();
  }

  @Override
  int heldBlocks() {
    return 2 * patience;
  }

  @Override
  void restart() {
    suspicion.clear();
    previousBlock = Long.MIN_VALUE;
    flatUpdates = 0;
  }

  @Override
  void leave() {
    if (sinceUpdate < interval) {
      return;
    }
    sinceUpdate = 0;
    int shift = profile.recentre();
    cursor.move(shift);
    if (differential != null && shift != 0) {
      differential.shift(shift);
    }
    if (prefix) {
      flatUpdates = profile.standsOut() ? 0 : flatUpdates + 1;
      backOff = profile.backOff();
      cursor.frequency += FREQUENCY_GAIN * Phasor.turns(turnRe, turnIm) / (size * cursor.step);
      sampler.tune(cursor.frequency);
      turnRe = 0;
      turnIm = 0;
    }
  }

  /** The evidence, from -3 to 1/2, that this block's guard is not where it should be. */
  private double judgeGuard() {
    SAMPLES.correlate(samples, 0, samples, lead(), lead() + size, sums);
    double blockPower = sums.energy / size;
    int guardStart = prefix ? margin : margin + size;
    SAMPLES.correlate(samples, prefix ? size : 0, samples, guardStart, guardStart + guard, sums);
    double shown = prefix ? sums.re / guard : blockPower - sums.energy / guard;
    double level = shown / (Math.max(blockPower, levels > 0 ? power / 4 : 0) + Float.MIN_NORMAL);
    double evidence =
        levels < 4
            ? 0
            : Math.max(-3, Math.min(0.5, 1 - 2.5 * level / Math.max(leastLevel, usualLevel)));
    if (evidence < 0.5) {
      turnRe += sums.re;
      turnIm += sums.im;
      profile.add(samples, guardStart);
      levels = Math.min(levels + 1, LEVEL_MEMORY);
      usualLevel += (level - usualLevel) / levels;
      power += (blockPower - power) / Math.min(levels, 8);
    }
    return Double.isNaN(evidence) ? 0.5 : evidence;
  }

  /** The window starts early in the prefix, and is turned so that the block seems to start it. */
  private void cutWindow() {
    if (prefix) {
      samples.copyTo(lead(), cells, 0, size - backOff);
      samples.copyTo(lead() - backOff, cells, size - backOff, backOff);
    } else {
      samples.copyTo(lead(), cells, 0, size + guard);
      Spectra.overlapAdd(cells, size + guard, size);
    }
    if (layout.waveform().ofdm()) {
      fft.forward(cells, cells);
    }
  }

  private void followClock(DifferentialDetector detector, Verdict verdict) {
    if (verdict != Verdict.TRUSTED || !previousTrusted) {
      return;
    }
    double delay = detector.delay();
    slip += CLOCK_GAIN * (delay - slip);
    if (cursor.interpolating
        || Math.abs(slip) > HARMLESS_SLIP + 5 * Math.sqrt(CLOCK_GAIN * detector.delayVariance())) {
      stretchClock(CLOCK_GAIN * delay / schedule.period());
    }
  }

  /** The power in the middle of the null before the present block, clear of any echo. */
  private double nullPower(History history) {
    int count = Math.max(1, Math.min(size, nullLength / 2));
    reading.set(cursor);
    reading.move(-(prefix ? schedule.guardLength(block) : 0) - nullLength / 4 - count);
    sampler.read(history, reading, cursor.step, samples, count);
    return samples.meanPower(0, count);
  }

  private boolean startsFrame() {
    return nullLength > 0 && Math.floorMod(block, schedule.cycleBlocks()) == 0;
  }

  /** The samples read before the body. */
  private int lead() {
    return prefix ? margin + guard : margin;
  }

  private static int margin(Waveform waveform) {
    return waveform.guardLengths().get(0) / 2 + 2;
  }

  private static int readLength(Waveform waveform) {
    int guard = waveform.guardLengths().stream().mapToInt(Integer::intValue).min().orElseThrow();
    return waveform.blockSize() + guard + 2 * margin(waveform);
  }
}
