package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.coding.Bits;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.standard.StandardDemodulator;
import blocklock.dsp.standard.dvbt.Dvbt;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** DVB-T against GNU Radio's transmitter. */
class DvbtTest {
  private static final String PYTHON = "/usr/bin/python3";
  private static final List<String> CONSTELLATIONS = List.of("qpsk", "16qam", "64qam");
  private static final List<String> RATES = List.of("1/2", "2/3", "3/4", "5/6", "7/8");
  private static final Case WEAK = new Case("2k", 4, "16qam", "1/2", "NH", 8, 300);
  private static final Case HIERARCHICAL = new Case("2k", 8, "64qam", "2/3", "ALPHA2", 8, 160);

  @TempDir static Path folder;

  private final List<Integer> numbers = new ArrayList<>();
  private final Dvbt dvbt = new Dvbt(this::check);

  record Case(
      String mode,
      int share,
      String constellation,
      String rate,
      String hierarchy,
      int megahertz,
      int blocks) {
    int size() {
      return mode.equals("2k") ? 2048 : 8192;
    }

    double packetsPerBlock() {
      double bits = 2.0 * (1 + CONSTELLATIONS.indexOf(constellation)) * size() * 189 / 256;
      return bits * (rate.charAt(0) - '0') / (rate.charAt(2) - '0') / (8 * 204);
    }

    Path file() {
      return folder.resolve(Integer.toHexString(hashCode()) + ".cf32");
    }

    String job() {
      int packets = (int) (blocks * packetsPerBlock());
      return String.join(
          ",", file().toString(), mode, "1/" + share, constellation, rate, hierarchy, "" + packets);
    }
  }

  /** Every constellation with every rate, and every mode with every guard, in all bandwidths. */
  static Stream<Case> cases() {
    return IntStream.range(0, 15)
        .mapToObj(
            i ->
                new Case(
                    i % 4 == 0 ? "8k" : "2k",
                    4 << ((i + i / 4) % 4),
                    CONSTELLATIONS.get(i % 3),
                    RATES.get(i % 5),
                    "NH",
                    8 - i / 5,
                    i % 4 == 0 ? 90 : 200));
  }

  private static byte[] packet(int number) {
    byte[] packet = new byte[188];
    new Random(number).nextBytes(packet);
    Bits.put(packet, 0, 32, 0x4701 << 16 | number);
    return packet;
  }

  static void transmit(Path stream, Stream<String> jobs) throws Exception {
    Prerequisite.require("gnuradio", PYTHON, "-c", "from gnuradio import dtv");
    Stream<String> start =
        Stream.of(PYTHON, "src/test/python/dvbt_transmitter.py", stream.toString());
    Program.run(new ProcessBuilder(Stream.concat(start, jobs).toList())).expect(0);
  }

  @BeforeAll
  static void transmitAll() throws Exception {
    ByteArrayOutputStream packets = new ByteArrayOutputStream();
    IntStream.range(0, 2000).mapToObj(DvbtTest::packet).forEach(packets::writeBytes);
    transmit(
        Files.write(folder.resolve("sent.ts"), packets.toByteArray()),
        Stream.concat(cases(), Stream.of(WEAK, HIERARCHICAL)).map(Case::job));
  }

  private void check(byte[] bytes, int offset, int count) {
    byte[] packet = Arrays.copyOfRange(bytes, offset, offset + count);
    if (packet[1] >= 0) {
      numbers.add(Bits.get(packet, 16, 16));
      assertThat(packet).isEqualTo(packet(Bits.get(packet, 16, 16)));
    }
  }

  /** Returns how many packets lie whole in the samples. */
  private int receive(Case sent, double snrDb, double offsetHz) throws IOException {
    FloatBuffer values =
        ByteBuffer.wrap(Files.readAllBytes(sent.file()))
            .order(ByteOrder.LITTLE_ENDIAN)
            .asFloatBuffer();
    Iq samples = new Iq(values.remaining() / 2);
    double rate = sent.megahertz() * 8e6 / 7;
    for (int i = 0; i < samples.length(); i++) {
      samples.set(i, values.get(), values.get());
    }
    double sigma =
        Math.sqrt(samples.meanPower(0, samples.length()) / 2) * Math.pow(10, -snrDb / 20);
    SplittableRandom random = new SplittableRandom(1);
    Phasor turn = new Phasor();
    for (int i = 0; i < samples.length(); i++) {
      samples.set(
          i,
          samples.re[i] + sigma * random.nextGaussian(),
          samples.im[i] + sigma * random.nextGaussian());
      turn.set(offsetHz / rate * i).turn(samples, i, samples, i);
    }
    var options = new Demodulator.Options(null, true, (step, nanos) -> {});
    var demodulator =
        new StandardDemodulator(dvbt, new Tuning(dvbt.outline(), rate, 0), options, block -> {});
    demodulator.accept(samples, samples.length());
    demodulator.finish();
    int blocks = samples.length() / (sent.size() + sent.size() / sent.share());
    return (int) (blocks * sent.packetsPerBlock()) - 11;
  }

  @ParameterizedTest
  @MethodSource("cases")
  void everyKindOfSignalIsFoundAndGivesItsPacketsFromTheFirstOn(Case sent) throws IOException {
    int whole = receive(sent, 26, sent.share() == 8 ? -170e3 : 0);
    assertThat(dvbt.decoded())
        .containsAllEntriesOf(
            Map.of(
                "mode",
                sent.mode(),
                "guard",
                "1/" + sent.share(),
                "constellation",
                sent.constellation(),
                "code_rate",
                sent.rate(),
                "bandwidth_mhz",
                sent.megahertz(),
                "packets_bad",
                0L));
    assertThat(numbers).isEqualTo(IntStream.range(0, whole).boxed().toList());
  }

  @Test
  void itIsCleanAtNineAndAHalfDecibels() throws IOException {
    int whole = receive(WEAK, 9.5, 12e3);
    assertThat(numbers).hasSize(whole);
    // 16-QAM with 10 dB in each cell has 6% of its bits wrong.
    assertThat((double) dvbt.decoded().get("channel_ber")).isBetween(0.05, 0.075);
    assertThat((double) dvbt.decoded().get("viterbi_ber")).isLessThan(2e-4);
    assertThat(dvbt.decoded()).containsEntry("cell_id", 0x1234);
  }

  @Test
  void whereTheCodeFailsNoWrongPacketIsUnmarked() throws IOException {
    int whole = receive(WEAK, 6.4, 0);
    assertThat(numbers.size()).isBetween(1, whole - 50);
    assertThat(numbers).isSorted();
    assertThat(dvbt.decoded()).containsEntry("packets_good", (long) numbers.size());
  }

  @Test
  void aHierarchicalSignalIsNamedAndRefused() throws IOException {
    receive(HIERARCHICAL, 26, 0);
    assertThat((String) dvbt.decoded().get("refused")).contains("hierarchical (alpha = 2)");
    assertThat(dvbt.decoded()).containsEntry("packets_good", 0L).containsEntry("packets_bad", 0L);
  }
}
