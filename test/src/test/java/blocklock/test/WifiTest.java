package blocklock.test;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.demodulate.BlockReceiver;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.standard.PacketSink;
import blocklock.dsp.standard.wifi.Wifi;
import blocklock.signals.WifiAir;
import blocklock.signals.WifiAir.Link;
import blocklock.signals.WifiTransmitter;
import blocklock.signals.WifiTransmitter.Format;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Packets of the test transmitter, through the front end and the chain. */
class WifiTest {
  private static final double RATE_HZ = 20e6;
  private static final Link CLEAN = new Link(35, 0, false);

  /** The message of the standard's worked example, without its FCS. */
  private static final String EXAMPLE =
      "0402002e006008cd37a60020d6013cf1006008ad3baf0000"
          + HexFormat.of()
              .formatHex(
                  "Joy, bright spark of divinity,\nDaughter of Elysium,\nFire-insired we trea"
                      .getBytes(US_ASCII));

  private final SplittableRandom random = new SplittableRandom(1);
  private final List<byte[]> sent = new ArrayList<>();

  /** Samples from table G.24 of IEEE 802.11a-1999, in thousandths. */
  @Test
  void theTestTransmitterSendsTheStandardsExample() {
    int[][] table = {
      {0, 23, 23},
      {1, -132, 2},
      {161, 12, -98},
      {321, 33, -44},
      {322, -2, -38},
      {323, -81, 84},
      {480, -58, 16},
      {481, -96, -45},
      {561, -99, -48},
      {562, 54, -196},
      {641, 34, -142},
      {721, -2, 41},
      {722, 1, 71},
      {800, 39, -90},
      {801, 29, 25},
      {864, 20, -160},
      {880, -6, 5}
    };
    Iq packet =
        WifiTransmitter.packet(HexFormat.of().parseHex(EXAMPLE + "da5799ed"), 36, 0b1011101);
    assertThat(packet.length()).isEqualTo(881);
    double scale = 1000 * Math.sqrt(52) / 64;
    for (int[] row : table) {
      assertThat(scale * packet.re[row[0]]).as("I of %d", row[0]).isCloseTo(row[1], within(0.6));
      assertThat(scale * packet.im[row[0]]).as("Q of %d", row[0]).isCloseTo(row[2], within(0.6));
    }
  }

  /** The example's first edition has a wrong FCS, which later ones correct. */
  @ParameterizedTest
  @CsvSource({"da5799ed, true", "673321b6, false"})
  void aFileThatIsOnePacketGivesItsFrameMarkedByItsFcs(String fcs, boolean bad) {
    byte[] frame = HexFormat.of().parseHex(EXAMPLE + fcs);
    WifiCapture capture = WifiCapture.of(WifiTransmitter.packet(frame, 36, 0b1011101));
    assertThat(capture.frames()).hasSize(1);
    assertThat(capture.frames().get(0).bytes()).isEqualTo(frame);
    assertThat(capture.frames().get(0).marked()).isEqualTo(bad);
    assertThat(capture.count(bad ? "frames_bad" : "frames_good")).isEqualTo(1);
  }

  @Test
  void allRatesArriveBackToBackWithEchoesAtLevelsFarApartOnLargeDc() {
    WifiAir air = new WifiAir(random, RATE_HZ, 0.006);
    air.addTone(0, 0, 60);
    List<Double> starts = new ArrayList<>();
    double time = 3e-6;
    for (int i = 0; i < 48; i++) {
      int megabits = WifiTransmitter.RATES.get(i / 2 % 8);
      Link link = new Link(i % 2 == 0 ? 60 : 10 + megabits / 3.0, random.nextDouble(-40, 40), true);
      starts.add(time);
      time = send(air, time, megabits, random.nextInt(14, 300), link) + 2e-6;
    }
    WifiCapture capture = WifiCapture.of(air.samples());
    assertAllArrived(capture);
    for (int i = 0; i < sent.size(); i++) {
      WifiCapture.Frame frame = capture.frames().get(i);
      assertThat(frame.megabits()).isEqualTo(WifiTransmitter.RATES.get(i / 2 % 8));
      assertThat((double) frame.microseconds()).isCloseTo(starts.get(i) * 1e6, within(0.6));
    }
  }

  /** Nine frames in ten must arrive, with any carrier offset that the standard allows. */
  @ParameterizedTest
  @CsvSource({"6, 1", "9, 3.5", "12, 4", "18, 6.5", "24, 9.5", "36, 13", "48, 17", "54, 18.5"})
  void eachRateWorksNearItsLimit(int megabits, double snrDb) {
    WifiAir air = new WifiAir(random, RATE_HZ, 30 * (40e-6 + 1600e-6 / megabits));
    double time = 5e-6;
    for (int i = 0; i < 30; i++) {
      time =
          send(air, time, megabits, 200, new Link(snrDb, random.nextDouble(-40, 40), false)) + 9e-6;
    }
    WifiCapture capture = WifiCapture.of(air.samples());
    assertThat(capture.good()).hasSizeGreaterThanOrEqualTo(27).isSubsetOf(sent);
    double inCells = snrDb + 10 * Math.log10(64 / 52.0);
    assertThat(capture.receiver.report().snrDb()).isCloseTo(inCells, within(0.6));
  }

  /** At 6 Mb/s the clock slips by four samples, and the echoes turn by a third of a cycle. */
  @ParameterizedTest
  @CsvSource({"6, 8, 40", "6, 8, -40", "24, 20, 40", "54, 30, -40"})
  void theLongestPacketIsFollowed(int megabits, double snrDb, double ppm) {
    WifiAir air = new WifiAir(random, RATE_HZ, 0.1e-3 + 33e-3 / megabits);
    double end = send(air, 10e-6, megabits, 4095, new Link(snrDb, ppm, true, 60));
    WifiCapture capture = WifiCapture.of(air.samples());
    assertAllArrived(capture);
    assertThat(capture.blocks.get(0).startSample).isCloseTo(200 + 320, within(1.0));
    Block last = capture.blocks.get(capture.blocks.size() - 1);
    assertThat(last.startSample).isCloseTo(end * RATE_HZ - 80, within(1.5));
    assertThat(last.cfoHz).isCloseTo(ppm * 5800, within(1000.0));
    assertThat(last.clockPpm).isCloseTo(ppm, within(10.0));
  }

  @ParameterizedTest
  @CsvSource({"18e6, 0", "20e6, 0", "25e6, 0", "30.72e6, -4e6", "40e6, 10e6", "200e6, 37e6"})
  void anyRateThatHoldsTheSignalWorksInAnyChunks(double rateHz, double offsetHz) {
    WifiAir air = new WifiAir(random, rateHz, 0.85e-3);
    double time = 10e-6;
    for (int megabits : WifiTransmitter.RATES) {
      time = send(air, time, megabits, 100, new Link(35, 20, true)) + 10e-6;
    }
    Iq samples = air.samples();
    Phasor phasor = new Phasor();
    for (int n = 0; n < samples.length(); n++) {
      phasor.set(offsetHz / rateHz * n).turn(samples, n, samples, n);
    }
    WifiCapture whole = new WifiCapture(rateHz, offsetHz).receive(samples, samples.length());
    WifiCapture pieces = new WifiCapture(rateHz, offsetHz).receive(samples, 37);
    assertAllArrived(whole);
    assertThat(whole.blocks.get(0).startSample / rateHz).isCloseTo(26e-6, within(60e-9));
    assertThat(pieces.pcap.toByteArray()).isEqualTo(whole.pcap.toByteArray());
    assertThat(pieces.blocks.stream().map(block -> block.error).toList())
        .isEqualTo(whole.blocks.stream().map(block -> block.error).toList());
  }

  @Test
  void laterFormatsAreCountedAndSkipped() {
    WifiAir air = new WifiAir(random, RATE_HZ, 0.005);
    double time = 5e-6;
    for (int round = 0; round < 10; round++) {
      for (Format format : Format.values()) {
        Link link = new Link(10 + 3 * round, random.nextDouble(-40, 40), round % 2 == 0);
        time = air.add(WifiTransmitter.later(format, random), time, link) + 2e-6;
        time = send(air, time, 6, 14, link) + 2e-6;
      }
    }
    WifiCapture capture = WifiCapture.of(air.samples());
    assertThat(capture.frames()).map(WifiCapture.Frame::bytes).containsExactlyElementsOf(sent);
    assertThat(capture.wifi.decoded())
        .containsEntry("skipped_11n", 20L)
        .containsEntry("skipped_11ac", 10L)
        .containsEntry("skipped_11ax", 10L)
        .containsEntry("frames_bad", 0L)
        .containsEntry("frames_cut", 0L)
        .containsEntry("headers_bad", 0L);
    assertThat(capture.blocks.size()).as("SIGNAL and six symbols of each frame").isEqualTo(40 * 7);
  }

  @Test
  void aPacketThatIsDrownedOrCutShortIsCountedAndHidesNoOther() {
    WifiAir air = new WifiAir(random, RATE_HZ, 1e-3);
    send(air, 10e-6, 6, 4000, new Link(15, 10, false));
    send(air, 100e-6, 24, 100, new Link(40, -10, false));
    send(air, 300e-6, 24, 200, new Link(40, 0, false));
    send(air, 500e-6, 24, 100, new Link(40, 0, false));
    send(air, 900e-6, 6, 1000, new Link(40, 0, false));
    WifiCapture capture = new WifiCapture(RATE_HZ, 0);
    capture.receiver.gap((long) (350e-6 * RATE_HZ));
    capture.receive(air.samples(), 4096);
    assertThat(capture.frames())
        .map(WifiCapture.Frame::bytes)
        .containsExactly(sent.get(1), sent.get(3));
    assertThat(capture.count("frames_cut")).isEqualTo(3);
  }

  /** With no front end. The carrier offsets put the DC between carriers. */
  @Test
  void dcThatWandersIsMeasuredUnderEachPacketAndFollowed() {
    WifiAir air = new WifiAir(random, RATE_HZ, 0.002);
    air.addTone(0, 100, 40);
    for (int i = 0; i < 6; i++) {
      send(air, 10e-6 + i * 320e-6, 24, 800, new Link(25, i % 2 == 0 ? 30 : -15, false));
    }
    WifiCapture capture = new WifiCapture(RATE_HZ, 0);
    capture.receiver.accept(air.samples(), air.samples().length());
    assertAllArrived(capture);
  }

  @Test
  void noiseTonesAndSilenceGiveNothing() {
    WifiAir air = new WifiAir(random, RATE_HZ, 0.1);
    air.addTone(0.07, 1.25e6, 3);
    air.addTone(0.09, -3.3e6, 30);
    air.samples().clear(100_000, 50_000);
    WifiCapture capture = WifiCapture.of(air.samples());
    assertThat(capture.frames()).isEmpty();
    assertThat(capture.blocks).isEmpty();
    assertThat(capture.count("headers_bad") + capture.count("frames_cut")).isZero();
  }

  @Test
  void nothingIsAllocated() {
    WifiAir air = new WifiAir(random, 25e6, 0.8e-3);
    double time = air.add(WifiTransmitter.later(Format.HT, random), 5e-6, CLEAN);
    for (int megabits : WifiTransmitter.RATES) {
      time = send(air, time + 5e-6, megabits, 100, new Link(17, 25, true));
    }
    Wifi wifi = new Wifi(PacketSink.NONE);
    BlockReceiver receiver =
        wifi.receiver(new Tuning(wifi.outline(), 25e6, 0), Demodulator.Options.PLAIN, block -> {});
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long least = Long.MAX_VALUE;
    // Vector code boxes until it has been compiled, which a busy machine puts off.
    for (int round = 0; round < 20_000 && least > 0; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      receiver.accept(air.samples(), air.samples().length());
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }
    assertThat(least).isZero();
    assertThat((Long) wifi.decoded().get("frames_good")).isPositive();
    assertThat((Long) wifi.decoded().get("frames_bad")).isPositive();
  }

  private void assertAllArrived(WifiCapture capture) {
    assertThat(capture.count("frames_good"))
        .as("%s", capture.wifi.decoded())
        .isEqualTo(sent.size());
    assertThat(capture.good().toArray()).isEqualTo(sent.toArray());
  }

  private double send(WifiAir air, double seconds, int megabits, int length, Link link) {
    byte[] frame = WifiTransmitter.frame(random, length);
    sent.add(frame);
    return air.add(WifiTransmitter.packet(frame, megabits, random.nextInt(1, 128)), seconds, link);
  }
}
