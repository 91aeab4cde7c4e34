package blocklock.dsp.frontend;

import static blocklock.dsp.frontend.ToneLoop.SEGMENT;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import java.util.Arrays;

/** Gives each tone that a look shows a loop of its own, and runs those loops on the stream. */
final class ToneCanceller {
  static final int MOST = 12;

  /**
   * A tone with this share of a look's power is taken at once. Others must show in two looks, as
   * the 32 lines in DAB's null and the 12 of Wi-Fi's preamble do not.
   */
  private static final double DOMINANT = 0.1;

  /** Lines this many bins apart are one. */
  private static final double SAME_BINS = 2;

  /** A strong tone hides weaker ones, so a look is searched again without it. */
  private static final int ROUNDS = 3;

  private final Lines lines;
  private final ToneLog log;
  private final double dcFrequency;
  private final ToneLoop[] loops = new ToneLoop[MOST];
  private final Iq segment = new Iq(SEGMENT);
  private double[] suspects = new double[Lines.MOST];
  private double[] earlierSuspects = new double[Lines.MOST];
  private int suspectCount;
  private int count;
  private int place;
  private boolean lostOne;

  /** The radio's own DC offset lies at {@code dcFrequency}. */
  ToneCanceller(Signature own, double dcFrequency, ToneLog log) {
    lines = new Lines(own);
    this.dcFrequency = dcFrequency;
    this.log = log;
    Arrays.setAll(loops, i -> new ToneLoop());
  }

  /** Whether the last look showed a line that a second look of its size has to confirm. */
  boolean hasSuspects() {
    return suspectCount > 0;
  }

  /** Whether a tone has gone since this was last asked. It may only have jumped. */
  boolean lostOne() {
    boolean lost = lostOne;
    lostOne = false;
    return lost;
  }

  /** Takes the known tones out of the stream's next samples. */
  void cancel(Iq samples, int from, int to) {
    while (from < to && count > 0) {
      int run = Math.min(to - from, SEGMENT - place);
      for (int i = 0; i < count; i++) {
        loops[i].subtract(samples, from, run, place);
      }
      samples.copyTo(from, segment, place, run);
      from += run;
      place = (place + run) % SEGMENT;
      for (int i = count - 1; i >= 0 && place == 0; i--) {
        if (!loops[i].update(segment, 0)) {
          drop(i);
          lostOne = true;
        }
      }
    }
  }

  /**
   * Searches a look that ends where the stream now is, on a segment's edge. New tones are taken out
   * of the look as well, and the spectrum is left as that of the rest.
   */
  void examine(Iq look, Periodogram spectrum) {
    double[] earlier = suspects;
    int earlierCount = suspectCount;
    suspects = earlierSuspects;
    earlierSuspects = earlier;
    int before = -1;
    for (int round = 0; count > before; round++) {
      before = count;
      spectrum.measure(look);
      lines.find(spectrum);
      suspectCount = 0;
      for (int line = 0; round < ROUNDS && line < lines.count() && count < MOST; line++) {
        consider(line, look, spectrum, earlierCount);
      }
      settle(before, look, spectrum.size());
    }
    for (int i = count - 1; i >= 0; i--) {
      if (lines.couldBeOwn(loops[i].frequency(), loops[i].power())) {
        drop(i);
      }
    }
    log.update(loops, count, lines.bandDensity());
  }

  private void consider(int line, Iq look, Periodogram spectrum, int earlierCount) {
    double frequency = lines.frequency(line);
    double near = SAME_BINS / spectrum.size();
    if (!lines.isForeign(line) || follows(frequency, near)) {
      return;
    }
    boolean confirmed = false;
    for (int i = 0; i < earlierCount; i++) {
      confirmed |= within(frequency, earlierSuspects[i], near);
    }
    double power = spectrum.tonePower(lines.peak(line));
    double total = look.meanPower(0, spectrum.size());
    // A step in the radio's DC offset looks like a tone until DC removal has caught up with it.
    if (confirmed || (power > DOMINANT * total && !within(frequency, dcFrequency, near))) {
      double turns = spectrum.tonePhase(lines.peak(line));
      loops[count++].start(frequency, turns, Math.sqrt(power), spectrum.size());
    } else {
      suspects[suspectCount++] = frequency;
    }
  }

  /**
   * Runs the new loops through the look, which brings them up to the present. They run together, as
   * each would take a close one for its own wander.
   */
  private void settle(int first, Iq look, int size) {
    for (int from = 0; from < size && count > first; from += SEGMENT) {
      for (int i = first; i < count; i++) {
        loops[i].subtract(look, from, SEGMENT, 0);
      }
      for (int i = count - 1; i >= first; i--) {
        if (!loops[i].update(look, from)) {
          drop(i);
        }
      }
    }
  }

  private boolean follows(double frequency, double near) {
    for (int i = 0; i < count; i++) {
      if (within(frequency, loops[i].frequency(), near)) {
        return true;
      }
    }
    return false;
  }

  private void drop(int index) {
    ToneLoop gone = loops[index];
    loops[index] = loops[--count];
    loops[count] = gone;
    log.gone(gone);
  }

  private static boolean within(double frequency, double other, double distance) {
    return Math.abs(Phasor.wrap(frequency - other)) < distance;
  }
}
