package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.kernel.Iq;
import blocklock.signals.WifiAir;
import blocklock.signals.WifiTransmitter;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The program's pcap, as tshark reads it from a file and from a pipe. */
class WiresharkTest {
  private static final String BEACON =
      "80000000ffffffffffff020000000001020000000001"
          + "1000"
          + "0000000000000000"
          + "64000100"
          + "000474657374";

  @TempDir Path folder;

  private final SplittableRandom random = new SplittableRandom(1);
  private final WifiAir air = new WifiAir(random, 20e6, 1e-3);

  @BeforeAll
  static void requireTshark() throws InterruptedException {
    Prerequisite.require("tshark", "tshark", "--version");
  }

  @Test
  void framesOpenFromAPipeWithTheirTimesRatesAndChecks() throws Exception {
    byte[] beacon = WifiTransmitter.withFcs(HexFormat.of().parseHex(BEACON));
    var link = new WifiAir.Link(30, 15, true);
    air.add(WifiTransmitter.packet(beacon, 6, 1), 100e-6, link);
    air.add(WifiTransmitter.packet(beacon, 54, 2), 400e-6, link);
    beacon[beacon.length - 1] ^= 1;
    air.add(WifiTransmitter.packet(beacon, 9, 3), 700e-6, link);
    Path listing = folder.resolve("listing");
    Path errors = folder.resolve("errors");
    var both = ProcessBuilder.Redirect.appendTo(errors.toFile());
    List<Process> pipeline =
        ProcessBuilder.startPipeline(
            List.of(
                receive("--pcap", "-", "--out", folder.resolve("out").toString())
                    .redirectError(both),
                tshark("-").redirectError(both).redirectOutput(listing.toFile())));
    try {
      for (Process process : pipeline) {
        assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("it ends").isTrue();
        assertThat(process.exitValue()).as(Files.readString(errors)).isZero();
      }
    } finally {
      pipeline.forEach(Process::destroyForcibly);
    }
    // Releases of tshark differ in how they print a flag.
    assertThat(Files.readString(listing).replace("False", "0").replace("True", "1").lines())
        .containsExactly(
            "0.000100000,6,0,1,02:00:00:00:00:01",
            "0.000400000,54,0,1,02:00:00:00:00:01",
            "0.000700000,9,1,0,02:00:00:00:00:01");
    assertThat(bursts())
        .as("first symbol, symbols, first sample and samples of each packet")
        .containsExactly("0 864 2000 1760", "864 144 8000 560", "1008 576 14000 1280");
  }

  @Test
  void noiseGivesAnEmptyCaptureAndStatusThree() throws Exception {
    Path pcap = folder.resolve("noise.pcap");
    JsonNode summary = Program.run(receive("--pcap", pcap.toString(), "--json")).expect(3).json();
    assertThat(summary.at("/decoded/frames_good").asInt(-1)).isZero();
    assertThat(summary.at("/decoded/frames_bad").asInt(-1)).isZero();
    assertThat(pcap).hasSize(24);
    assertThat(Program.run(tshark(pcap.toString())).expect(0).output()).isEmpty();
  }

  private List<String> bursts() throws IOException {
    JsonNode meta = new ObjectMapper().readTree(folder.resolve("out/symbols.sigmf-meta").toFile());
    List<String> bursts = new ArrayList<>();
    for (JsonNode annotation : meta.get("annotations")) {
      if (annotation.path("core:label").asText().equals("burst")) {
        bursts.add(
            Stream.of(
                    "core:sample_start",
                    "core:sample_count",
                    "blocklock:source_start",
                    "blocklock:source_count")
                .map(key -> String.valueOf(annotation.path(key).asLong()))
                .collect(Collectors.joining(" ")));
      }
    }
    return bursts;
  }

  private ProcessBuilder receive(String... flags) throws IOException {
    Iq samples = air.samples();
    ByteBuffer bytes = ByteBuffer.allocate(8 * samples.length()).order(ByteOrder.LITTLE_ENDIAN);
    for (int n = 0; n < samples.length(); n++) {
      bytes.putFloat(samples.re[n]).putFloat(samples.im[n]);
    }
    Path file = Files.write(folder.resolve("air.cf32"), bytes.array());
    ProcessBuilder command = Program.command("rx", file, "--rate", "20M", "--waveform", "wifi");
    command.command().addAll(List.of(flags));
    return command;
  }

  private static ProcessBuilder tshark(String input) {
    var command = new ProcessBuilder("tshark", "-n", "-r", input, "-o", "wlan.check_checksum:TRUE");
    command.command().addAll(List.of("-T", "fields", "-E", "separator=,"));
    for (String field :
        List.of(
            "frame.time_epoch",
            "radiotap.datarate",
            "radiotap.flags.badfcs",
            "wlan.fcs.status",
            "wlan.bssid")) {
      command.command().addAll(List.of("-e", field));
    }
    return command;
  }
}
