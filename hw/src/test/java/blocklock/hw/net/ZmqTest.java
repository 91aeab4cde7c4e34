package blocklock.hw.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSource;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ZmqTest {
  private final ZContext context = new ZContext();
  private final List<String> warnings = new ArrayList<>();
  private final float[] re = new float[4096];
  private final float[] im = new float[4096];

  @AfterEach
  void closeSockets() {
    context.close();
  }

  private ZMQ.Socket sender() {
    ZMQ.Socket sender = context.createSocket(SocketType.PUSH);
    sender.bind("tcp://127.0.0.1:*");
    return sender;
  }

  private static ZmqSource read(ZMQ.Socket sender) throws IOException {
    OptionalDouble unknown = OptionalDouble.empty();
    ZmqSource source = new ZmqSource(sender.getLastEndpoint(), SampleFormat.CF32, unknown, unknown);
    source.start();
    return source;
  }

  private long lossBeforeNextSamples(ZmqSource source) throws IOException {
    while (source.read(re, im, re.length) == 0) {
      assertThat(source.lostBeforeLastRead()).isZero();
    }
    return source.lostBeforeLastRead();
  }

  private static String freeAddress() throws IOException {
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return "tcp://127.0.0.1:" + probe.getLocalPort();
    }
  }

  @Test
  void tagHeadersShowWhatWasDroppedAndSilenceIsAFailure() throws IOException {
    ZMQ.Socket sender = sender();
    try (ZmqSource source = read(sender)) {
      List<Long> losses = new ArrayList<>();
      for (long index : new long[] {500, 510, 600, 0}) {
        ByteBuffer tenSamples = ByteBuffer.allocate(19 + 80).order(ByteOrder.LITTLE_ENDIAN);
        sender.send(tenSamples.putShort((short) 0x5FF0).put((byte) 1).putLong(index).array());
        losses.add(lossBeforeNextSamples(source));
      }
      assertThat(losses).containsExactly(0L, 0L, 80L, SampleSource.UNKNOWN_LOSS);
      assertThatIOException()
          .isThrownBy(() -> lossBeforeNextSamples(source))
          .withMessageContaining("no samples for 3 s");
    }
  }

  @Test
  void aMessageOfPartSamplesAsksForTheFormat() throws IOException {
    ZMQ.Socket sender = sender();
    try (ZmqSource source = read(sender)) {
      sender.send(new byte[12]);
      assertThatIOException()
          .isThrownBy(() -> lossBeforeNextSamples(source))
          .withMessageContaining("--format");
    }
  }

  @Test
  void aReaderThatStopsReadingNeverBlocksTheWriterAndTheLossIsCounted() throws IOException {
    String address = freeAddress();
    ZMQ.Socket reader = context.createSocket(SocketType.SUB);
    reader.setRcvHWM(1);
    reader.subscribe(ZMQ.SUBSCRIPTION_ALL);
    reader.setHandshakeIvl(400);
    reader.setReceiveTimeOut(100);
    long written = 0;
    try (ZmqSink sink = ZmqSink.dropping(address, warnings::add)) {
      reader.connect(address);
      do {
        sink.write(re, im, 0, 1);
        sink.flush();
        written++;
      } while (reader.recv() == null);
      for (; written < 20_000_000; written += re.length) {
        sink.write(re, im, 0, re.length);
      }
    }
    assertThat(warnings).singleElement().asString().contains(" of " + written + " values");
  }

  @Test
  void aPortInUseIsRefused() {
    assertThatIOException()
        .isThrownBy(() -> ZmqSink.dropping(sender().getLastEndpoint(), warnings::add))
        .withMessageContaining("free port");
  }
}
