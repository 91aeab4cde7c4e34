package blocklock.dsp.standard.wifi;

import blocklock.dsp.demodulate.PacketDecoder;
import blocklock.dsp.standard.PacketSink;
import blocklock.dsp.standard.PacketStandard;
import blocklock.dsp.waveform.PacketPlan;
import blocklock.dsp.waveform.Waveform;
import java.util.Map;

/** IEEE 802.11a/g in a channel of 20 MHz, at all eight rates, to a pcap of its frames. */
public final class Wifi implements PacketStandard {
  /** An access point sends a beacon every 102.4 ms, unless it is set otherwise. */
  private static final double BEACON_SECONDS = 0.1024;

  private final FrameLog log = new FrameLog();
  private final PcapWriter pcap;

  /** The {@code sink} gets the pcap's header at once, and then one record for each frame. */
  public Wifi(PacketSink sink) {
    pcap = new PcapWriter(sink);
  }

  @Override
  public String name() {
    return "wifi";
  }

  @Override
  public Waveform outline() {
    return Grid.QAM64.waveform();
  }

  @Override
  public double surveySeconds() {
    return BEACON_SECONDS;
  }

  @Override
  public PacketPlan packetPlan() {
    return Grid.PACKET;
  }

  @Override
  public PacketDecoder packetDecoder() {
    return new FrameDecoder(pcap, log);
  }

  @Override
  public Map<String, Object> decoded() {
    return log.describe();
  }
}
