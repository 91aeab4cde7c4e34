package blocklock.receiver.cli;

import blocklock.config.WaveformFile;
import blocklock.hw.Quantities;
import blocklock.hw.SampleSource;
import blocklock.receiver.identify.Target;
import blocklock.receiver.pipeline.ReceiverBuilder;
import blocklock.receiver.pipeline.Threading;
import blocklock.receiver.transmit.SignalSize;
import java.io.IOException;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the receiver treats its samples and uses the machine. */
final class ReceiverOptions {
  private static final Threading USUAL = Threading.forThisMachine();

  @Option(
      names = "--duration",
      paramLabel = "SECONDS",
      description = "Stop after this many seconds of samples.")
  @Nullable Double durationSeconds;

  @Option(
      names = "--offset",
      paramLabel = "HZ",
      converter = HertzConverter.class,
      description = "The signal lies this far above the centre.")
  @Nullable Double offsetHz;

  @Option(names = "--swap-iq", description = "Exchange I and Q, which mirrors the spectrum.")
  boolean swapIq;

  @Option(names = "--balance-iq", description = "Correct imbalance between I and Q blindly.")
  boolean balanceIq;

  @Option(
      names = "--keep-interference",
      description = "Do not take out tones, impulses and neighbouring channels.")
  boolean keepInterference;

  @Option(
      names = "--threads",
      paramLabel = "1|2|3",
      description = "Threads for the stages. Default here: ${DEFAULT-VALUE}.")
  int threads = USUAL.threads();

  @Option(
      names = "--wait",
      paramLabel = "HOW",
      description = "An idle stage is blocking (default), sleeping, yielding or spinning.")
  Threading.Wait waiting = USUAL.waiting();

  @Option(
      names = "--slot-size",
      paramLabel = "SAMPLES",
      description = "The most samples in a slot of the ring. Default: ${DEFAULT-VALUE}.")
  int slotSamples = USUAL.slotSamples();

  Threading threading() {
    return new Threading(threads, waiting, slotSamples);
  }

  /** Refuses bad values before a search has taken its time. */
  void check() {
    threading();
    if (durationSeconds != null && !(durationSeconds > 0)) {
      throw new IllegalArgumentException("--duration must be above 0 seconds");
    }
  }

  OptionalDouble offset() {
    return offsetHz == null ? OptionalDouble.empty() : OptionalDouble.of(offsetHz);
  }

  /** The flags overrule where a recording says that its signal lies. */
  Target tuned(Target target) {
    return target.at(offsetHz == null ? target.offsetHz() : offset(), swapIq || target.swapIq());
  }

  /** For a target that has been {@link #tuned}. */
  ReceiverBuilder builder(Target target) {
    ReceiverBuilder builder =
        target
            .builder()
            .balanceIq(balanceIq)
            .keepInterference(keepInterference)
            .threading(threading());
    return durationSeconds == null ? builder : builder.durationSeconds(durationSeconds);
  }

  /** Opens a source. A radio with no rate given is asked for one that holds the signal. */
  SampleSource open(SourceOptions source, WaveformFile file) throws IOException {
    double rate = file.waveform().rate();
    double wanted =
        rate * (file.waveform().shaped() ? 2 : 1) + 2 * Math.abs(offsetHz == null ? 0 : offsetHz);
    source.radio.pass(
        SignalSize.bandwidthHz(file.waveform()) + 2 * Math.abs(offsetHz == null ? 0 : offsetHz));
    SampleSource opened = source.open(OptionalDouble.of(source.isRadio() ? wanted : rate));
    warnIfRateIsAssumed(opened, file);
    return opened;
  }

  static void warnIfRateIsAssumed(SampleSource source, WaveformFile file) {
    if (source.info().rateHz().isEmpty()) {
      Failures.warn(
          "nothing gives the sample rate, so it is taken to be the waveform's "
              + Quantities.formatRate(file.waveform().rate())
              + "; say it with --rate");
    }
  }
}
