package blocklock.dsp.standard;

import blocklock.dsp.demodulate.BlockReceiver;
import blocklock.dsp.demodulate.BlockSink;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.demodulate.PacketDecoder;
import blocklock.dsp.demodulate.PacketReceiver;
import blocklock.dsp.demodulate.Signal;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.PacketPlan;
import java.util.List;

/** A standard of packets. Each announces itself, so there is no lasting signal to survey. */
public interface PacketStandard extends Standard {
  PacketPlan packetPlan();

  /** The decoder of all its packets. */
  PacketDecoder packetDecoder();

  @Override
  default BlockReceiver receiver(Tuning tuning, Demodulator.Options options, BlockSink sink) {
    return new PacketReceiver(packetPlan(), packetDecoder(), tuning, options, sink);
  }

  @Override
  default int mostSymbols() {
    return packetPlan().plans().stream().mapToInt(FramePlan::mostData).max().orElseThrow();
  }

  @Override
  default List<Signal> identify(Survey survey) {
    return List.of();
  }

  @Override
  default Decoder decoder(Signal signal) {
    throw new IllegalArgumentException("a survey finds no signal of a standard of packets");
  }
}
