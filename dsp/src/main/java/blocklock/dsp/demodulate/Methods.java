package blocklock.dsp.demodulate;

import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;
import blocklock.dsp.waveform.Waveform;

/** What {@code auto} stands for. The equalizer is left open: it follows the channel. */
final class Methods {
  /** Up to this period an eigen-search takes milliseconds, and needs the fewest blocks. */
  private static final int SUBSPACE_PERIOD = 48;

  private Methods() {}

  static ReceiverSettings resolve(Waveform waveform, ReceiverSettings settings) {
    ChannelMethod channel =
        settings.channel() == ChannelMethod.AUTO ? channel(waveform) : settings.channel();
    SyncMethod sync =
        settings.sync() == SyncMethod.AUTO ? sync(waveform, channel) : settings.sync();
    return new ReceiverSettings(
        sync, channel, settings.equalizer(), settings.repetitionIndex(), settings.syncBlocks());
  }

  /** The tracker that goes with methods that have been resolved. */
  static Tracker tracker(
      Tuning tuning,
      BlockLayout layout,
      Interpolator filter,
      ReceiverSettings methods,
      boolean interpolates) {
    if (interpolates) {
      return new PilotTracker(tuning, layout, filter, methods.equalizer());
    }
    return switch (methods.channel()) {
      case DIFFERENTIAL -> GuardTracker.of(tuning, layout, filter, true);
      case NONE -> GuardTracker.of(tuning, layout, filter, false);
      default -> DecisionTracker.of(tuning, layout, filter, methods.equalizer());
    };
  }

  private static ChannelMethod channel(Waveform waveform) {
    if (waveform.differential()) {
      return ChannelMethod.DIFFERENTIAL;
    } else if (waveform.superimposedTraining() != null) {
      return ChannelMethod.DDST;
    } else if (waveform.periodicModulation() != null) {
      return ChannelMethod.PERIODIC_MODULATION;
    }
    int guard = waveform.guardLengths().get(0);
    boolean small = waveform.blockSize() + guard <= SUBSPACE_PERIOD && guard < waveform.blockSize();
    boolean even = waveform.guardLengths().size() == 1 && waveform.frame() == null;
    return !waveform.ofdm() && small && even ? ChannelMethod.SUBSPACE : ChannelMethod.PILOTS;
  }

  private static SyncMethod sync(Waveform waveform, ChannelMethod channel) {
    if (waveform.multitone() != null) {
      return SyncMethod.UML;
    }
    boolean prefix = waveform.cyclicPrefix();
    return switch (channel) {
      case DDST -> SyncMethod.DDST;
      case SUBSPACE -> prefix ? SyncMethod.RANK_CP : SyncMethod.RANK_ZP;
      default -> prefix ? SyncMethod.VAN_DE_BEEK : SyncMethod.ENERGY;
    };
  }
}
