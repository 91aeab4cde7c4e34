package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.kernel.Iq;
import blocklock.hw.SampleCodec;
import blocklock.hw.SampleFormat;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The whole program on network sources, over loopback. */
class LiveNetworkTest {
  private static LiveSignal signal;

  @TempDir Path folder;

  @BeforeAll
  static void makeSignal(@TempDir Path shared) throws Exception {
    signal = LiveSignal.make(shared);
  }

  @Test
  void itTunesAnRtlTcpServerAndDecodesUntilTheServerHangsUp() throws Exception {
    Iq samples = new Iq(LiveSignal.RATE_HZ);
    ByteBuffer floats = ByteBuffer.wrap(Files.readAllBytes(signal.file()));
    new SampleCodec(SampleFormat.CF32).decode(floats, samples.re, samples.im, 0, samples.length());
    byte[] bytes = Capture.bytes(samples, SampleFormat.CU8);
    MockRtlTcp.Script oneSecond =
        client -> {
          client.write(MockRtlTcp.GREETING);
          for (int at = 0; at < bytes.length; at += 2000) {
            client.write(bytes, at, 2000);
            Thread.sleep(20);
          }
        };
    try (MockRtlTcp server = new MockRtlTcp(oneSecond)) {
      ProcessBuilder command =
          LiveSignal.command(
              "rx", server.address(), "--rate=50k", "--freq=433M", "--gain=30", "--out", folder);
      assertThat(Program.run(command).expect(1).errors()).contains("server closed the connection");
      assertThat(server.commands).contains("2=50000", "1=433000000", "4=300");
    }
    signal.assertDecoded(folder, 0, samples.length());
  }

  @Test
  void samplesComeFromGnuRadioAndSymbolsGoBackToIt() throws Exception {
    Flowgraph.requireGnuRadio();
    String symbols = Flowgraph.freeAddress();
    Path heard = folder.resolve("heard.cf32");
    Path out = folder.resolve("out");
    int count = 10_000;
    try (Flowgraph sender = Flowgraph.start("pub", signal.file(), LiveSignal.RATE_HZ, "tags");
        Flowgraph reader = Flowgraph.start("sub", symbols, heard, count)) {
      String source = "zmq:" + sender.firstLine();
      ProcessBuilder command =
          LiveSignal.command(
              "rx", source, "--symbols=zmq:" + symbols, "--duration=1", "--out", out, "--json");
      JsonNode summary = Program.run(command).expect(0).json();
      signal.assertDecoded(out, 0, summary.get("samples").asLong());
      assertThat(reader.process().waitFor(30, TimeUnit.SECONDS)).isTrue();
    }
    assertThat(Files.readAllBytes(out.resolve("symbols.sigmf-data")))
        .startsWith(Files.readAllBytes(heard));
    assertThat(heard).hasSize(8L * count);
  }
}
