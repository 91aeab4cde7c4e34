package blocklock.bench;

import blocklock.dsp.demodulate.BlockReceiver;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.frontend.FrontEnd;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.standard.PacketSink;
import blocklock.dsp.standard.wifi.Wifi;
import blocklock.signals.WifiAir;
import blocklock.signals.WifiTransmitter;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/**
 * Wi-Fi at 20 MS/s, from the front end to the pcap's records, on one thread. Real time is 20 in the
 * lines that end in {@code :samples}. Reading samples and writing files are left out.
 *
 * <p>The channel is as busy as one can be: each frame is acknowledged, and every pause is the
 * shortest, of 16 microseconds. Each packet has its own echoes, carrier and clock, and an SNR about
 * 6 dB above the least that its rate needs with those echoes.
 */
@SuppressWarnings("NullAway.Init")
public class WifiBenchmark extends StageBenchmark {
  private static final double RATE_HZ = 20e6;
  private static final double SECONDS = 0.05;
  private static final double PAUSE_SECONDS = 16e-6;
  private static final int ACK_BYTES = 14;

  /** The rate in Mb/s, or all in turn, and the bytes in a frame; or noise alone. */
  @Param({"all:500", "6:1500", "54:1500", "54:100", "idle"})
  public String traffic;

  private final Iq slot = new Iq(Link.SLOT_SAMPLES + FrontEnd.HEADROOM);
  private final Wifi wifi = new Wifi(PacketSink.NONE);
  private Iq samples;
  private FrontEnd frontEnd;
  private BlockReceiver receiver;
  private long framesInPass;
  private long passes;

  @Setup
  public void prepare() {
    SplittableRandom random = new SplittableRandom(1);
    WifiAir air = new WifiAir(random, RATE_HZ, SECONDS);
    String[] words = traffic.split(":", -1);
    for (double time = PAUSE_SECONDS; words.length > 1 && time < SECONDS - 2.2e-3; ) {
      int megabits =
          words[0].equals("all")
              ? WifiTransmitter.RATES.get((int) (framesInPass / 2 % WifiTransmitter.RATES.size()))
              : Integer.parseInt(words[0]);
      time = send(air, random, time, megabits, Integer.parseInt(words[1]));
      time = send(air, random, time, Math.min(megabits, 24), ACK_BYTES);
    }
    samples = air.samples();
    Tuning tuning = new Tuning(wifi.outline(), RATE_HZ, 0);
    frontEnd = new FrontEnd(tuning, FrontEnd.Options.PLAIN, Link.SLOT_SAMPLES);
    receiver = wifi.receiver(tuning, Demodulator.Options.PLAIN, block -> {});
  }

  @TearDown
  public void requireFrames() {
    if (!(wifi.decoded().get("frames_good") instanceof Long good)
        || good < 0.98 * passes * framesInPass) {
      throw new IllegalStateException("frames were lost: " + wifi.decoded());
    }
  }

  @Override
  protected long run() {
    for (int from = 0; from < samples.length(); from += Link.SLOT_SAMPLES) {
      int count = Math.min(Link.SLOT_SAMPLES, samples.length() - from);
      samples.copyTo(from, slot, 0, count);
      receiver.accept(slot, frontEnd.process(slot, count, false));
    }
    passes++;
    return samples.length();
  }

  private double send(WifiAir air, SplittableRandom random, double time, int megabits, int bytes) {
    byte[] frame = WifiTransmitter.frame(random, bytes);
    Iq packet = WifiTransmitter.packet(frame, megabits, random.nextInt(1, 128));
    var link = new WifiAir.Link(8 + 0.37 * megabits, random.nextDouble(-40, 40), true);
    framesInPass++;
    return air.add(packet, time, link) + PAUSE_SECONDS;
  }
}
