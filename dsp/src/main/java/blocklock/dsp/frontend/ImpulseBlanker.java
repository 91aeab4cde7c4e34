package blocklock.dsp.frontend;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import java.util.Arrays;

/**
 * Sets impulses to zero. A sample far above the stream's level begins an event, and only then are
 * samples held back, until it is clear what the event is. It is an impulse if the stream falls back
 * to its level in less than a block, which no burst of the waveform does. A longer one is an
 * impulse only if it lies on top of a steady signal that has the waveform's guard.
 */
@SuppressWarnings("NonAtomicVolatileUpdate") // one thread writes the counts; others only read
final class ImpulseBlanker {
  /** The most samples that are held back, here and in the filter before. */
  static final int MOST_HELD = 1024;

  /** A Gaussian signal passes this many times its mean power with a chance of e^-20, or 2e-9. */
  private static final double THRESHOLD = 20;

  /** An event ends where the CUSUM of power less this many levels is highest. */
  private static final double CUSUM_DRIFT = 3;

  /** No sample adds more to it, so that the event's end does not depend on its height. */
  private static final double CUSUM_LIMIT = 12;

  /** The share of a block from which an event could be a burst. */
  private static final double SHORTEST_BURST = 0.8;

  /** The level is measured on one piece in every stride. */
  private static final int PIECE = 256;

  private static final int STRIDE = 1024;
  private static final int PAST = 4096;

  /** Noise shows a guard of this many standard deviations with a chance of e^-16, or 1e-7. */
  private static final double GUARD_DEVIATIONS = 4;

  /** The pieces of a steady signal lie within this ratio of power. */
  private static final double STEADY = 2.5;

  private final Signature own;
  private final double threshold;
  private final int side;
  private final int levelMemory;
  private final Iq line;
  private final Sums sums = new Sums();
  private final Phasor phasor = new Phasor();

  // Places in the line, which holds the stream's latest samples.
  private int delivered;
  private int scanned;
  private int end;
  private int nextMeasure = STRIDE;
  private int room = MOST_HELD;

  /** The level is the highest of late, so that a null or an empty block does not lower it. */
  private double recentLevel;

  private double olderLevel;
  private int measures;

  private boolean inEvent;
  private int eventStart;
  private int eventEnd;

  /** The samples of the event before the one that gave it away. They have left, and stay. */
  private int missed;

  private double eventLevel;
  private double cusum;
  private boolean onSignal;

  private volatile long impulses;
  private volatile long blanked;

  ImpulseBlanker(Signature own, int longestChunk) {
    this.own = own;
    threshold = Math.pow(Math.sqrt(THRESHOLD) + Math.sqrt(Math.max(0, own.peakPower() - 1)), 2);
    side = (int) Math.max(48, Math.min(PIECE, 24 * own.step()));
    levelMemory = 4 + (int) ((4 * own.period() + own.silence()) / STRIDE);
    line = new Iq(3 * PAST + 2 * MOST_HELD + longestChunk);
  }

  long impulses() {
    return impulses;
  }

  long blankedSamples() {
    return blanked;
  }

  /** Takes a first level from the stream's opening: the median of its parts. */
  void prime(Iq opening, int count) {
    int part = Math.max(1, count / 8);
    double[] powers = new double[Math.max(1, count / part)];
    Arrays.setAll(powers, i -> opening.meanPower(i * part, part));
    Arrays.sort(powers);
    recentLevel = powers[powers.length / 2];
  }

  /** Holds back so many samples fewer from here on. */
  void allowForDelay(int delay) {
    room = MOST_HELD - delay;
    while (inEvent && scanned - eventStart >= room) {
      pass(line.meanPower(eventStart, eventEnd - eventStart));
      scan();
    }
  }

  void accept(Iq samples, int from, int count) {
    if (end + count > line.length()) {
      forgetOldest();
    }
    samples.copyTo(from, line, end, count);
    end += count;
    scan();
  }

  private void scan() {
    while (scanned < end) {
      if (inEvent) {
        follow();
      } else {
        watch();
      }
    }
  }

  /** Ends the stream: an event is judged on what there is of it. */
  void finish() {
    while (inEvent) {
      judge();
      scan();
    }
  }

  /** Writes the samples that are ready, and returns how many those are. */
  int deliver(Iq out) {
    int count = (inEvent ? eventStart : end) - delivered;
    line.copyTo(delivered, out, 0, count);
    delivered += count;
    return count;
  }

  private double level() {
    return Math.max(recentLevel, olderLevel);
  }

  private void watch() {
    if (scanned >= nextMeasure) {
      measure();
    }
    int to = Math.min(end, nextMeasure);
    double limit = threshold * level();
    SAMPLES.peak(line, scanned, to, sums);
    if (2.001 * sums.peak * sums.peak > limit) {
      for (int i = scanned; i < to; i++) {
        if (line.power(i) > limit) {
          begin(i);
          return;
        }
      }
    }
    scanned = to;
  }

  private void measure() {
    if (++measures % levelMemory == 0) {
      olderLevel = recentLevel;
      recentLevel = 0;
    }
    SAMPLES.correlate(line, 0, line, scanned - PIECE, scanned, sums);
    recentLevel = Math.max(recentLevel, sums.energy / PIECE);
    nextMeasure = scanned + STRIDE;
  }

  private void begin(int place) {
    inEvent = true;
    eventStart = place;
    eventEnd = place + 1;
    scanned = eventEnd;
    // Digital silence has no level to fall back to.
    eventLevel = Math.max(level(), 1e-30);
    cusum = 0;
    onSignal = false;
    missed = 0;
    double back = 0;
    for (int away = 1; away <= Math.min(place, MOST_HELD) && away - missed <= side; away++) {
      back += excess(place - away);
      if (back > 0) {
        back = 0;
        missed = away;
      }
    }
  }

  private double excess(int place) {
    return Math.min(line.power(place) / eventLevel, CUSUM_LIMIT) - CUSUM_DRIFT;
  }

  private void follow() {
    cusum += excess(scanned++);
    if (cusum > 0) {
      cusum = 0;
      eventEnd = scanned;
    }
    int length = eventEnd - eventStart;
    if (!onSignal && missed + length >= SHORTEST_BURST * own.body()) {
      onSignal = signalIsUnderWay();
      if (!onSignal) {
        pass(line.meanPower(eventStart, length));
        return;
      }
    }
    if (scanned - eventEnd >= side) {
      judge();
    } else if (scanned - eventStart >= room) {
      pass(line.meanPower(eventStart, length));
    }
  }

  /** The event must stand out from what lies on both sides, or it is the peak of a weak burst. */
  private void judge() {
    int lead = Math.min(side, eventStart);
    double before = lead == 0 ? 0 : line.meanPower(eventStart - lead, lead);
    double after = scanned == eventEnd ? 0 : line.meanPower(eventEnd, scanned - eventEnd);
    double around = Math.max(eventLevel, Math.max(before, after));
    double peak = 0;
    for (int i = eventStart; i < eventEnd; i++) {
      peak = Math.max(peak, line.power(i));
    }
    if (peak > threshold * around && !(onSignal && after * 2 * STEADY < eventLevel)) {
      line.clear(eventStart, eventEnd - eventStart);
      impulses = impulses + 1;
      blanked = blanked + eventEnd - eventStart;
    }
    pass(0);
  }

  /** Ends the event, after which the stream has at least this level. */
  private void pass(double newLevel) {
    recentLevel = Math.max(recentLevel, newLevel);
    inEvent = false;
    scanned = eventEnd;
  }

  /** Whether the stream up to the event is steady, and shows the prefix or the padding. */
  private boolean signalIsUnderWay() {
    int count = Math.min(PAST, eventStart) / PIECE * PIECE;
    int first = eventStart - count;
    if (count < 8 * own.period() || count < STRIDE) {
      return false;
    }
    double mean = line.meanPower(first, count);
    boolean steady = line.meanPower(eventStart - side, side) * STEADY > mean;
    for (int from = first; from < eventStart; from += PIECE) {
      double power = line.meanPower(from, PIECE);
      steady &= power * STEADY > mean && power < mean * STEADY;
    }
    return steady
        && guardShown(first, count, mean)
            > GUARD_DEVIATIONS * mean / Math.sqrt(count * own.width());
  }

  /** The correlation at the prefix's lag, or the power's pulse at the block rate. */
  private double guardShown(int first, int count, double mean) {
    if (own.cyclicPrefix()) {
      // What is left of DC or of a tone correlates at every lag.
      return correlation(first, count, own.body()) - correlation(first, count, 0.6 * own.body());
    }
    double re = 0;
    double im = 0;
    for (int i = 0; i < count; i++) {
      phasor.set(i / own.period());
      re += (line.power(first + i) - mean) * phasor.re;
      im += (line.power(first + i) - mean) * phasor.im;
    }
    return Math.hypot(re, im) / count;
  }

  private double correlation(int first, int count, double lag) {
    int whole = (int) Math.round(lag);
    SAMPLES.correlate(line, whole, line, first, first + count - whole, sums);
    return Math.hypot(sums.re, sums.im) / (count - whole);
  }

  private void forgetOldest() {
    int shift = delivered - PAST;
    line.copyTo(shift, line, 0, end - shift);
    delivered -= shift;
    scanned -= shift;
    end -= shift;
    nextMeasure -= shift;
    eventStart -= shift;
    eventEnd -= shift;
  }
}
