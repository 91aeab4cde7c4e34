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

  private final int length;
  private final AtomicReference<@Nullable Iq> kept = new AtomicReference<>();
  private Iq filling;
  private int filled;
  private double keptPower;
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
      }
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
