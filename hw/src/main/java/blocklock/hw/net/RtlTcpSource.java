package blocklock.hw.net;

import static java.nio.charset.StandardCharsets.US_ASCII;

import blocklock.hw.BadInputException;
import blocklock.hw.RadioSettings;
import blocklock.hw.SampleCodec;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSource;
import blocklock.hw.StallWatch;
import blocklock.hw.StreamInfo;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Consumer;

/**
 * An RTL-SDR behind an rtl_tcp server. It connects only in {@link #start}: a server sends from the
 * moment that it accepts, and would pile up stale samples while the receiver warms up.
 */
public final class RtlTcpSource extends RtlTcpTuner implements SampleSource {
  private static final int USUAL_PORT = 1234;

  /** The magic word, the tuner's type and its number of gain steps. */
  private static final int GREETING_BYTES = 12;

  private static final int BYTES_PER_SAMPLE = 2;

  private final Endpoint endpoint;
  private final StreamInfo info;
  private final Socket socket = new Socket(Proxy.NO_PROXY);
  private final SampleCodec codec = new SampleCodec(SampleFormat.CU8);
  private final StallWatch watch = new StallWatch();

  /** Received and not yet read, between position and limit. */
  private final ByteBuffer received = ByteBuffer.allocate(1 << 16).flip();

  private InputStream input = InputStream.nullInputStream();

  /** Takes an address such as {@code rtltcp://127.0.0.1:1234}. */
  public RtlTcpSource(String address, RadioSettings settings, Consumer<String> warnings)
      throws IOException {
    super(settings, warnings);
    endpoint = Endpoint.parse(address, "rtltcp", USUAL_PORT);
    info =
        new StreamInfo(
            "rtl_tcp at " + endpoint,
            OptionalDouble.of((double) rateHz),
            frequencyHz(),
            0,
            OptionalLong.empty(),
            /* live= */ true,
            /* real= */ false,
            /* clips= */ true);
  }

  @Override
  public StreamInfo info() {
    return info;
  }

  @Override
  public void start() throws IOException {
    int patienceMs = StallWatch.PATIENCE_SECONDS * 1000;
    byte[] greeting;
    try {
      socket.connect(new InetSocketAddress(endpoint.host(), endpoint.port()), patienceMs);
      socket.setTcpNoDelay(true);
      socket.setSoTimeout(patienceMs);
      input = socket.getInputStream();
      greeting = input.readNBytes(GREETING_BYTES);
    } catch (IOException failure) {
      String cause =
          failure instanceof UnknownHostException ? "no such host" : failure.getMessage();
      throw new IOException(
          "cannot reach %s (%s): check that it runs and has no other client"
              .formatted(info.description(), cause),
          failure);
    }
    if (greeting.length < GREETING_BYTES || !new String(greeting, 0, 4, US_ASCII).equals("RTL0")) {
      throw new BadInputException(endpoint + " does not answer as rtl_tcp does: check the port");
    }
    socket.setSoTimeout(StallWatch.WAIT_MILLISECONDS);
    connect(socket.getOutputStream());
  }

  @Override
  public int read(float[] re, float[] im, int max) throws IOException {
    if (received.remaining() < BYTES_PER_SAMPLE) {
      receive();
    }
    if (socket.isClosed()) {
      return END;
    }
    int count = Math.min(max, received.remaining() / BYTES_PER_SAMPLE);
    codec.decode(received, re, im, 0, count);
    return count;
  }

  /** Keeps half a sample that is left over, as TCP may cut anywhere. */
  private void receive() throws IOException {
    received.compact();
    try {
      int bytes = input.read(received.array(), received.position(), received.remaining());
      if (bytes < 0) {
        throw new IOException("the server closed the connection");
      }
      received.position(received.position() + bytes);
      watch.progress();
    } catch (SocketTimeoutException quiet) {
      if (watch.stalled()) {
        throw lost("no samples for " + StallWatch.PATIENCE_SECONDS + " s", quiet);
      }
    } catch (IOException failure) {
      if (!socket.isClosed()) {
        throw lost(String.valueOf(failure.getMessage()), failure);
      }
    } finally {
      received.flip();
    }
  }

  private IOException lost(String why, IOException cause) {
    return new IOException("lost " + info.description() + ": " + why, cause);
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
