package blocklock.receiver.diagnose;

import blocklock.dsp.kernel.Iq;
import blocklock.receiver.pipeline.SampleTap;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a stretch of the source in which a signal is likely to be: the loudest so far, until the
 * receiver has locked. After that it copies and allocates nothing, unless a stretch is taken.
 */
final class LoudestStretch implements SampleTap {
  /** Noise alone never makes one stretch this much louder than another. */
  private static final double LOUDER = 1.15;

  /** Two stretches this long would take much memory, and hold a lasting signal alike. */
  private static final int LONG = 1 << 20;

  private final int length;
  private final AtomicReference<@Nullable Iq> kept = new AtomicReference<>();
  private Iq filling;
  private int filled;
  private double keptPower;
  private long passed;
  private double passedEnergy;
  private volatile boolean locked;
  private volatile boolean resting;

  LoudestStretch(int length) {
    this.length = length;
    filling = new Iq(0);
  }

  /** Makes the stretch that is being filled the last. */
  void noteLock() {
    locked = true;
  }

  @Override
  public void accept(Iq samples, int count, long lostBefore) {
    filled = lostBefore == 0 ? filled : 0;
    for (int from = 0; from < count && !resting; ) {
      if (length > LONG && kept.get() != null) {
        listen(samples, from, count - from);
        return;
      }
      if (filling.length() == 0) {
        filling = new Iq(length);
      }
      int run = Math.min(count - from, length - filled);
      samples.copyTo(from, filling, filled, run);
      from += run;
      filled += run;
      if (filled == length) {
        keepIfLouder(filling);
        filled = 0;
        resting = locked;
        filling = resting ? new Iq(0) : filling;
      }
    }
  }

  /** Lets go of the stretch, which is not needed. */
  void forget() {
    resting = true;
    kept.set(null);
  }

  /** Measures what passes, and gives up the stretch for a new one if that was louder. */
  private void listen(Iq samples, int from, int count) {
    passedEnergy += count * samples.meanPower(from, count);
    passed += count;
    if (passed >= length / 8) {
      if (!(passedEnergy / (double) passed <= LOUDER * keptPower)) {
        Iq spare = kept.getAndSet(null);
        filling = spare == null ? filling : spare;
      }
      passed = 0;
      passedEnergy = 0;
      resting = locked && kept.get() != null;
    }
  }

  /** While the receiver runs: gives the stretch if there is one, and starts on another. */
  Optional<Iq> take() {
    Optional<Iq> stretch = Optional.ofNullable(kept.getAndSet(null));
    resting = false;
    return stretch;
  }

  /** Once it has stopped: the same, where what there is of the last stretch counts too. */
  Optional<Iq> takeLast() {
    if (filled > (kept.get() == null ? 0 : length / 4)) {
      Iq part = new Iq(filled);
      filling.copyTo(0, part, 0, filled);
      keepIfLouder(part);
    }
    return take();
  }

  private void keepIfLouder(Iq stretch) {
    double power = stretch.meanPower(0, stretch.length());
    if (kept.get() == null || power > LOUDER * keptPower || !Double.isFinite(keptPower)) {
      keptPower = power;
      Iq spare = kept.getAndSet(stretch);
      filling = spare == null ? new Iq(0) : spare;
    }
  }
}
