package blocklock.hw;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Opens a live source again whenever it fails. The time away is a gap of unknown length. */
public sealed class ReconnectingSource implements SampleSource permits ReconnectingRadio {
  private static final long RETRY_NS = TimeUnit.SECONDS.toNanos(1);

  /** Opens the same source each time. */
  @FunctionalInterface
  public interface Opener {
    SampleSource open(Consumer<String> warnings) throws IOException;
  }

  private final Opener opener;
  private final Consumer<String> warnings;
  private final StreamInfo info;
  private volatile @Nullable SampleSource current;
  private volatile boolean closed;
  private long lastOpenNs = System.nanoTime();
  private boolean away;
  private long lost;

  ReconnectingSource(SampleSource first, Opener opener, Consumer<String> warnings) {
    this.opener = opener;
    this.warnings = warnings;
    current = first;
    info = first.info();
  }

  /**
   * The first opening must succeed, so that a mistyped name is not retried for ever. The result is
   * {@link Tunable} if the source is.
   */
  public static SampleSource open(Opener opener, Consumer<String> warnings) throws IOException {
    SampleSource first = opener.open(warnings);
    return first instanceof Tunable
        ? new ReconnectingRadio(first, opener, warnings)
        : new ReconnectingSource(first, opener, warnings);
  }

  @Override
  public StreamInfo info() {
    return info;
  }

  @Override
  public void start() throws IOException {
    SampleSource source = current;
    if (source != null) {
      source.start();
    }
  }

  @Override
  public int read(float[] re, float[] im, int max) throws IOException {
    lost = 0;
    SampleSource source = current;
    if (closed) {
      return END;
    }
    if (source == null) {
      tryAgain();
      return 0;
    }
    int count;
    try {
      count = source.read(re, im, max);
    } catch (BadInputException | DriverHungException notMendedByReconnecting) {
      throw notMendedByReconnecting;
    } catch (IOException failure) {
      if (!away) {
        warnings.accept(failure.getMessage() + "; reconnecting");
      }
      away = true;
      discard();
      return 0;
    }
    if (count > 0) {
      lost = away ? UNKNOWN_LOSS : source.lostBeforeLastRead();
      if (away) {
        warnings.accept(info.description() + " is back");
      }
      away = false;
    }
    return count;
  }

  @Override
  public long lostBeforeLastRead() {
    return lost;
  }

  @Override
  public void close() throws IOException {
    closed = true;
    discard();
  }

  /** Readies a source that was opened again, before it starts. */
  void restore(SampleSource reopened) throws IOException {}

  private void tryAgain() throws IOException {
    if (System.nanoTime() - lastOpenNs < RETRY_NS) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(StallWatch.WAIT_MILLISECONDS));
      return;
    }
    lastOpenNs = System.nanoTime();
    SampleSource reopened;
    try {
      reopened = opener.open(saidTheFirstTime -> {});
      current = reopened;
      restore(reopened);
      reopened.start();
    } catch (DriverHungException hung) {
      throw hung;
    } catch (IOException | IllegalArgumentException stillAway) {
      discard();
      return;
    }
    if (closed) {
      discard();
    } else if (!reopened.info().rateHz().equals(info.rateHz())) {
      discard();
      throw new IOException(info.description() + " came back at another sample rate: run again");
    }
  }

  private synchronized void discard() throws IOException {
    SampleSource source = current;
    current = null;
    if (source != null) {
      source.close();
    }
  }
}
