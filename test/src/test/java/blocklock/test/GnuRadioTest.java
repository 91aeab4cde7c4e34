package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.kernel.Iq;
import blocklock.hw.SampleFormat;
import blocklock.hw.net.ZmqSink;
import blocklock.hw.net.ZmqSource;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** ZeroMQ against GNU Radio's own blocks. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class GnuRadioTest {
  @TempDir Path folder;

  @BeforeAll
  static void requireGnuRadio() throws InterruptedException {
    Flowgraph.requireGnuRadio();
  }

  @ParameterizedTest
  @CsvSource({"pub, plain, plain", "pub, tags, key", "push, tags, plain", "push, tags, vectors"})
  void whatItsSinksSendIsRead(String kind, String tags, String key) throws Exception {
    byte[] ramp = Capture.bytes(Capture.ramp(Capture.RAMP_PERIOD), SampleFormat.CF32);
    Path file = Files.write(folder.resolve("ramp"), ramp);
    OptionalDouble unknown = OptionalDouble.empty();
    try (Flowgraph sender = Flowgraph.start(kind, file, 200e3, tags, key);
        ZmqSource source = new ZmqSource(sender.firstLine(), SampleFormat.CF32, unknown, unknown)) {
      source.start();
      // A subscriber joins anywhere, so go on to where the ramp starts again.
      int joinedAt = Math.round(Capture.of(source, 1).samples().re[0] * 128) + 125;
      Capture.of(source, Capture.RAMP_PERIOD - 1 - joinedAt);
      Capture capture = Capture.of(source, 50_000);
      assertThat(capture.gaps()).isEmpty();
      capture.assertIsTheRamp();
    }
  }

  @Test
  void aSubSourceOfVectorsGetsWholeBlocks() throws Exception {
    int length = 31;
    int blocks = 2000;
    Iq ramp = Capture.ramp(length * blocks);
    Path file = folder.resolve("received");
    String address = Flowgraph.freeAddress();
    try (ZmqSink sink = ZmqSink.dropping(address, unheard -> {});
        Flowgraph reader = Flowgraph.start("sub", address, file, blocks, length)) {
      // This sink does not wait for its reader, so it sends until the reader has had enough.
      do {
        for (int block = 0; block < blocks; block++) {
          sink.write(ramp.re, ramp.im, 0, length);
        }
        sink.flush();
      } while (!reader.process().waitFor(50, TimeUnit.MILLISECONDS));
      assertThat(reader.process().exitValue()).isZero();
    }
    byte[] block = Capture.bytes(Capture.ramp(length), SampleFormat.CF32);
    assertThat(Files.readAllBytes(file))
        .hasSize(blocks * block.length)
        .startsWith(block)
        .endsWith(block);
  }

  @Test
  void itsSubSourceGetsEverySampleOfMoreThanTheRingHolds() throws Exception {
    Iq ramp = Capture.ramp(1_500_000);
    Path file = folder.resolve("received");
    String address = Flowgraph.freeAddress();
    List<String> warnings = new ArrayList<>();
    try (ZmqSink sink = ZmqSink.waiting(address, warnings::add);
        Flowgraph reader = Flowgraph.start("sub", address, file, ramp.length())) {
      sink.write(ramp.re, ramp.im, 0, ramp.length() - 3);
      sink.write(ramp.re, ramp.im, ramp.length() - 3, 3);
      sink.flush();
      assertThat(reader.process().waitFor()).isZero();
    }
    assertThat(Files.readAllBytes(file)).isEqualTo(Capture.bytes(ramp, SampleFormat.CF32));
    assertThat(warnings).isEmpty();
  }
}
