package blocklock.bench;

import blocklock.config.WaveformFile;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Setup;

/** The demodulator while it is locked. Each call tracks a whole signal, acquired off the clock. */
@SuppressWarnings("NullAway.Init")
public abstract class LockedBenchmark extends StageBenchmark {
  private Link link;

  protected abstract WaveformFile file();

  protected double clockPpm() {
    return 0;
  }

  @Setup
  public void prepare() {
    link = new Link(file(), Link.SLOT_SAMPLES, clockPpm());
  }

  @Setup(Level.Invocation)
  public void acquire() {
    link.acquire();
  }

  @Override
  protected long run() {
    return link.track();
  }
}
