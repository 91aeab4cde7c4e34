package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The whole program on the test radio. */
class LiveRadioTest {
  private static LiveSignal signal;

  @TempDir Path folder;
  private TestRadio radio;
  private Path out;
  private Path recording;

  @BeforeAll
  static void installRadio(@TempDir Path shared) throws Exception {
    TestRadio.install();
    signal = LiveSignal.make(shared);
  }

  @BeforeEach
  void nameFiles() {
    radio = new TestRadio(folder.resolve("account"));
    out = folder.resolve("out");
    recording = folder.resolve("recording.sigmf-data");
  }

  private ProcessBuilder receive(String keys, String... flags) {
    String name = radio.name("mtu=512,file=" + signal.file() + "," + keys);
    ProcessBuilder command = LiveSignal.command("rx", name, "--freq=100M", "--out", out, "--json");
    command.command().addAll(List.of(flags));
    return command;
  }

  private static JsonNode json(Path file) throws IOException {
    return new ObjectMapper().readTree(file.toFile());
  }

  @Test
  void itDecodesAtTheRateThatTheRadioReallyTookAndPassesOnTheDriversLog() throws Exception {
    String keys = "format=CS8,short=true,rate_step=25e3,carrier=100000150";
    Program.Result result =
        Program.run(receive(keys, "--rate=48k", "--duration=1", "--setting=log=PLL is warm"));
    JsonNode summary = result.expect(0).json();
    assertThat(result.errors()).containsOnlyOnce("48 kS/s and got 50 kS/s");
    assertThat(result.errors()).contains("SoapySDR: PLL is warm");
    assertThat(summary.get("cfo_hz").asDouble()).isBetween(145.0, 155.0);
    signal.assertDecoded(out, 0, summary.get("samples").asLong());
    assertThat(radio.events("close")).hasSize(1);
  }

  @Test
  void anOverflowIsCountedLockReturnsAndTheRecordingReplaysToTheSameBlocks() throws Exception {
    ProcessBuilder command =
        receive("faults=overflow@0.8:1013", "--duration=2", "--record=" + recording);
    JsonNode summary = Program.run(command).expect(0).json();
    long dropped = summary.get("dropped_samples").asLong();
    assertThat(dropped - summary.get("ring_dropped_samples").asLong()).isEqualTo(1013);
    signal.assertDecoded(out, 40_000, summary.get("samples").asLong());

    JsonNode metadata = json(folder.resolve("recording.sigmf-meta"));
    assertThat(metadata.at("/global/core:hw").asText()).contains("Test radio");
    assertThat(metadata.at("/captures/0/core:frequency").asDouble()).isEqualTo(100e6);
    assertThat(metadata.at("/captures/0/core:datetime").asText()).endsWith("Z");
    Path again = folder.resolve("again");
    JsonNode replay =
        Program.run(LiveSignal.command("rx", recording, "--out", again, "--json")).expect(0).json();
    assertThat(replay.get("dropped_samples").asLong()).isEqualTo(dropped);
    assertThat(LiveSignal.startSamples(again)).isEqualTo(LiveSignal.startSamples(out));
    assertThat(again.resolve("bits.bin")).hasSameBinaryContentAs(out.resolve("bits.bin"));
  }

  @Test
  void unpluggingEndsInFailureWithWholeOutputs() throws Exception {
    Program.Result result = Program.run(receive("faults=unplug@0.8:inf")).expect(1);
    assertThat(result.errors()).contains("check its cable").doesNotContain("Exception");
    JsonNode summary = json(out.resolve("summary.json"));
    signal.assertDecoded(out, 0, summary.get("samples").asLong());
    long blocks = summary.get("blocks").asLong();
    assertThat(LiveSignal.startSamples(out)).hasSize((int) blocks);
    assertThat(out.resolve("symbols.sigmf-data"))
        .hasSize(blocks * summary.get("symbols_per_block").asLong() * 8);
    assertThat(json(out.resolve("symbols.sigmf-meta")).at("/global/core:datatype").asText())
        .isEqualTo("cf32_le");
  }

  @Test
  void aDriverThatHangsInsideAReadEndsInFailureEvenWithReconnect() throws Exception {
    Program.Result result = Program.run(receive("faults=hang@0.8:inf", "--reconnect")).expect(1);
    assertThat(result.errors()).contains("has hung").doesNotContain("reconnecting");
    signal.assertDecoded(out, 0, json(out.resolve("summary.json")).get("samples").asLong());
    assertThat(radio.events("close_stream")).as("freed under the hung call").isEmpty();
  }

  @Test
  void withReconnectItGoesOnWhenTheRadioIsBack() throws Exception {
    ProcessBuilder command = receive("faults=unplug@0.5:1", "--reconnect", "--duration=1.5");
    JsonNode summary = Program.run(command).expect(0).json();
    assertThat(summary.get("unmeasured_gaps").asInt()).isEqualTo(1);
    signal.assertDecoded(out, 25_000, summary.get("samples").asLong());
  }

  @Test
  void aRecordingOpensAfterAKillWithItsGap() throws Exception {
    try (Program program =
        Program.start(receive("faults=overflow@0.2:777", "--record=" + recording))) {
      program.await(
          "a second is recorded",
          () -> Files.exists(recording) && Files.size(recording) >= 8 * LiveSignal.RATE_HZ);
    }
    Path again = folder.resolve("again");
    JsonNode replay =
        Program.run(LiveSignal.command("rx", recording, "--out", again, "--json")).expect(0).json();
    assertThat(replay.get("dropped_samples").asLong()).isGreaterThanOrEqualTo(777);
    signal.assertDecoded(again, 10_000, Files.size(recording) / 8);
  }

  @Test
  void aFileCrossesFromOneProcessToAnother() throws Exception {
    byte[] bytes = new byte[2000];
    new Random(1).nextBytes(bytes);
    Path sent = Files.write(folder.resolve("a.bin"), bytes);
    Path received = folder.resolve("b.bin");
    String cable = "format=CS16,full_scale=2048,cable=" + folder.resolve("cable");
    // The transmitter's crystal is 0.5 ppm off, which is 217 Hz.
    String transmitter = new TestRadio(folder.resolve("tx")).name(cable + ",crystal_ppm=0.5");
    try (Program receiver = Program.start(link("rx", radio.name(cable), "--payload", received))) {
      receiver.await("the radio listens", () -> !radio.events("activate").isEmpty());
      // On a busy machine the radio overflows while the receiver starts, and the first passes go.
      Program.run(link("tx", transmitter, "--payload", sent, "--gain=14", "--repeat=5")).expect(0);
      receiver.await(
          "the file arrives", () -> Files.exists(received) && Files.mismatch(sent, received) < 0);
      receiver.process().destroy();
      assertThat(receiver.finish().expect(0).json().at("/payload/complete").asBoolean()).isTrue();
    }
  }

  private static ProcessBuilder link(Object... arguments) {
    ProcessBuilder command = Program.command(arguments);
    command.command().addAll(List.of("-w", "sc-link", "--set=rate=25e3", "--freq=434M", "--json"));
    return command;
  }
}
