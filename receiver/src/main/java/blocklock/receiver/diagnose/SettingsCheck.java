package blocklock.receiver.diagnose;

import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.StreamInfo;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.ReceiverBuilder;
import blocklock.receiver.standard.KnownStandard;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Watches a reception for settings that do not fit its signal. While the symbols are clear it costs
 * nothing; else it tries other settings on a stretch of the samples.
 */
public final class SettingsCheck {
  /** The longest search of sparse pilots, and as many blocks again to judge. */
  private static final int BLOCKS = 256;

  private static final int FEWEST_SAMPLES = 1 << 15;
  private static final int MOST_SAMPLES = 1 << 21;

  /** Each look waits twice as long as the one before, so that a weak signal's cost dies away. */
  private static final long FIRST_LOOK_NANOS = 2_000_000_000L;

  private final ReceiverBuilder settings;
  private final StreamInfo stream;
  private final Constellation expected;
  private final ConstellationFit fit;
  private final LoudestStretch stretch;
  private final long startNanos = System.nanoTime();
  private long dueNanos = FIRST_LOOK_NANOS;
  private CompletableFuture<?> look = CompletableFuture.completedFuture(null);
  private volatile String advice = "";

  /** Adds its probes to a receiver that is yet to be built. */
  public SettingsCheck(ReceiverBuilder builder, StreamInfo stream) {
    this.stream = stream;
    settings = builder.copy();
    Tuning tuning = builder.tuning(stream);
    Waveform waveform = tuning.waveform();
    expected = waveform.constellation();
    double seconds =
        builder
            .standard()
            .map(KnownStandard::trialSeconds)
            .orElse(BLOCKS * new BlockSchedule(waveform).period() / waveform.rate());
    stretch =
        new LoudestStretch(
            (int)
                Math.max(FEWEST_SAMPLES, Math.min(MOST_SAMPLES, seconds * tuning.sourceRateHz())));
    fit = new ConstellationFit(waveform);
    builder.tap(stretch).output(fit).output(block -> stretch.noteLock());
  }

  /** What to change, as last found; empty if nothing is known to be wrong. Any thread may ask. */
  public String advice() {
    return advice;
  }

  /** Called now and then while the receiver runs. It does not wait for the trials. */
  public void update(Receiver receiver) {
    long elapsed = System.nanoTime() - startNanos;
    if (elapsed > dueNanos && look.isDone()) {
      dueNanos = 2 * elapsed;
      look = CompletableFuture.runAsync(() -> judge(receiver, stretch::take));
    }
  }

  /** Called once the receiver has stopped. In a hurry it keeps to what is known already. */
  public void finish(Receiver receiver, boolean hurried) {
    if (!hurried) {
      look.join();
      if (advice.isEmpty()) {
        judge(receiver, stretch::takeLast);
      }
    }
  }

  private void judge(Receiver receiver, Supplier<Optional<Iq>> samples) {
    Trial asSet = new Trial(receiver.status(), receiver.decoded(), fit.best());
    boolean settled =
        asSet.decoded().isPresent()
            ? asSet.received()
            : asSet.shows().equals(Optional.of(expected));
    if (settled) {
      advice = "";
      if (asSet.decoded().isPresent()) {
        stretch.forget(); // what has passed a standard's checks cannot turn out wrong
      }
    } else if (!asSet.received() || asSet.shows().isPresent() || fit.judges()) {
      fit.forget();
      samples
          .get()
          .ifPresent(
              kept ->
                  advice =
                      Mismatch.find(settings, stream, kept, asSet)
                          .map(found -> found.advice(settings, stream))
                          .orElse(""));
    }
  }
}
