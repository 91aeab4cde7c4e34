package blocklock.dsp.acquire;

import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;

/** A lock, and the methods that really gave its timing and its first estimate of the channel. */
public record Acquired(SyncMethod sync, ChannelMethod channel) {}
