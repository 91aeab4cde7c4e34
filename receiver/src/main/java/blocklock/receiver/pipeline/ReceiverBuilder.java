package blocklock.receiver.pipeline;

import blocklock.dsp.demodulate.Insight;
import blocklock.dsp.frontend.FrontEnd;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import blocklock.receiver.standard.KnownStandard;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Says how a {@link Receiver} is to run, and where its blocks go. */
public final class ReceiverBuilder {
  private final Waveform waveform;
  private OptionalDouble offsetHz = OptionalDouble.empty();
  private boolean swapIq;
  private boolean balanceIq;
  private boolean keepInterference;
  final ReceiverSettings settings;
  final @Nullable KnownStandard standard;
  final List<BlockOutput> outputs = new ArrayList<>();
  final List<SampleTap> taps = new ArrayList<>();
  Consumer<Insight> observer = insight -> {};
  Threading threading = Threading.forThisMachine();
  double durationSeconds = Double.POSITIVE_INFINITY;

  ReceiverBuilder(Waveform waveform, ReceiverSettings settings, @Nullable KnownStandard standard) {
    this.standard = standard;
    this.waveform = waveform;
    this.settings = settings;
  }

  /**
   * Tunes to a signal this far above the centre. A real stream's default is a quarter of its rate.
   */
  public ReceiverBuilder offsetHz(double value) {
    offsetHz = OptionalDouble.of(value);
    return this;
  }

  public ReceiverBuilder swapIq(boolean value) {
    swapIq = value;
    return this;
  }

  /** Corrects imbalance between I and Q blindly. */
  public ReceiverBuilder balanceIq(boolean value) {
    balanceIq = value;
    return this;
  }

  /** Leaves tones, impulses and neighbouring channels in the stream. */
  public ReceiverBuilder keepInterference(boolean value) {
    keepInterference = value;
    return this;
  }

  public ReceiverBuilder threading(Threading value) {
    threading = value;
    return this;
  }

  /** Stops after this many seconds of samples. */
  public ReceiverBuilder durationSeconds(double value) {
    if (!(value > 0)) {
      throw new IllegalArgumentException("--duration must be above 0 seconds");
    }
    durationSeconds = value;
    return this;
  }

  /** Adds an output. The receiver does not close it. */
  public ReceiverBuilder output(BlockOutput output) {
    outputs.add(output);
    return this;
  }

  public ReceiverBuilder tap(SampleTap tap) {
    taps.add(tap);
    return this;
  }

  /**
   * Adds what is called on the demodulator's thread after each slot. It must not allocate or wait.
   */
  public ReceiverBuilder observer(Consumer<Insight> value) {
    observer = observer.andThen(value);
    return this;
  }

  /**
   * Where the waveform lies in a stream. One that gives no rate is taken to have the waveform's.
   */
  public Tuning tuning(StreamInfo stream) {
    double rate = stream.rateHz().orElse(waveform.rate());
    Tuning tuning = new Tuning(waveform, rate, offsetHz.orElse(stream.real() ? rate / 4 : 0));
    if (stream.real()) {
      tuning.requireClearOfMirror();
    }
    return tuning;
  }

  /**
   * Runs the same receiver on a simulated signal until it has been compiled, which takes a few
   * seconds. Vector code is slow and allocates before that, and a live stream would overflow.
   */
  public ReceiverBuilder warmUp(StreamInfo stream, BooleanSupplier cancelled) {
    WarmUp.run(this, stream, cancelled);
    return this;
  }

  /** The receiver closes the source when it stops. */
  public Receiver build(SampleSource source) {
    return new Receiver(this, source);
  }

  /** Empty if it receives a waveform. */
  public Optional<KnownStandard> standard() {
    return Optional.ofNullable(standard);
  }

  /** The same signal processing on one thread, with none of the outputs and no limit of time. */
  public ReceiverBuilder copy() {
    return copy(waveform, standard, settings);
  }

  /** Such a copy for another waveform. */
  public ReceiverBuilder copy(Waveform other) {
    return copy(other, null, settings);
  }

  /** Such a copy that looks for the signal's mirror image. */
  public ReceiverBuilder mirrored(StreamInfo stream) {
    // Real samples hold both images already, and have no I and Q to exchange.
    return copy().swapIq(swapIq == stream.real()).offsetHz(0.0 - tuning(stream).offsetHz());
  }

  public boolean swapsIq() {
    return swapIq;
  }

  FrontEnd.Options frontEndOptions(StreamInfo stream) {
    return new FrontEnd.Options(swapIq, balanceIq, stream.clips(), keepInterference);
  }

  /** The same signal processing, with none of the outputs, and for a standard on its outline. */
  ReceiverBuilder bare() {
    return copy(waveform, null, standard == null ? settings : outlineSettings())
        .threading(
            new Threading(threading.threads(), Threading.Wait.BLOCKING, threading.slotSamples()));
  }

  /** An outline need not have pilots, and then its carriers are taken as they come. */
  private ReceiverSettings outlineSettings() {
    boolean equalized = waveform.differential() || !waveform.pilots().isEmpty();
    return equalized
        ? settings
        : new ReceiverSettings(SyncMethod.AUTO, ChannelMethod.NONE, EqualizerMethod.AUTO, 0, 0);
  }

  private ReceiverBuilder copy(
      Waveform ofWaveform, @Nullable KnownStandard ofStandard, ReceiverSettings methods) {
    ReceiverBuilder copy =
        new ReceiverBuilder(ofWaveform, methods, ofStandard).swapIq(swapIq).balanceIq(balanceIq);
    copy.offsetHz = offsetHz;
    copy.keepInterference = keepInterference;
    return copy.threading(new Threading(1, Threading.Wait.BLOCKING, threading.slotSamples()));
  }
}
