package blocklock.dsp.demodulate;

import blocklock.dsp.channel.ChannelIdentifier;
import blocklock.dsp.demodulate.Stopwatch.Step;
import blocklock.dsp.equalize.BlockEqualizer;
import blocklock.dsp.equalize.Observation;
import blocklock.dsp.frontend.History;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.sync.DcRemoval;
import blocklock.dsp.sync.Synchronizer;
import blocklock.dsp.transform.Transform;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The receiver's four stages, in the order in which each block passes through them. Every waveform
 * and every standard is received by this class. A {@link Tracker} chooses its stages and steers
 * them.
 */
final class Chain {
  private final DcRemoval dcRemoval;
  private final Synchronizer synchronizer;
  private final Transform transform;
  private final ChannelIdentifier identifier;
  private final BlockEqualizer equalizer;
  private final Consumer<Iq> inspector;
  private final Stopwatch stopwatch;
  private final Iq spectrum;

  /** The {@code inspector} sees the samples of each block, for what only its guard can tell. */
  Chain(
      DcRemoval dcRemoval,
      Synchronizer synchronizer,
      Transform transform,
      ChannelIdentifier identifier,
      BlockEqualizer equalizer,
      Consumer<Iq> inspector,
      Stopwatch stopwatch) {
    this.dcRemoval = dcRemoval;
    this.synchronizer = synchronizer;
    this.transform = transform;
    this.identifier = identifier;
    this.equalizer = equalizer;
    this.inspector = inspector;
    this.stopwatch = stopwatch;
    spectrum = new Iq(transform.size());
  }

  /** Receives the synchronizer's present block. Returns what was equalized, if anything was. */
  @Nullable Observation receive(History history) {
    // 1. DC removal. The offset comes off in the same pass over the samples as the carrier does.
    Iq dc = dcRemoval.offset();

    // 2. Sliding block synchronization.
    Iq samples = synchronizer.cut(history, dc);
    inspector.accept(samples);
    stopwatch.lap(Step.SYNC);
    transform.apply(samples, synchronizer.body(), spectrum);
    synchronizer.align(spectrum);
    stopwatch.lap(Step.TRANSFORM);

    // 3. Channel identification.
    Observation observation = identifier.identify(spectrum, synchronizer.block());
    stopwatch.lap(Step.CHANNEL);

    // 4. Equalization.
    if (observation != null) {
      equalizer.equalize(observation);
    }
    stopwatch.lap(Step.EQUALIZER);
    return observation;
  }
}
