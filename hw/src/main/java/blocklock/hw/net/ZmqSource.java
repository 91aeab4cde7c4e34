package blocklock.hw.net;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleCodec;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSource;
import blocklock.hw.StallWatch;
import blocklock.hw.StreamInfo;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;
import org.zeromq.ZMQException;

/**
 * What a GNU Radio ZMQ PUB Sink or PUSH Sink sends, with or without tags and a key. It knocks as
 * both kinds of reader, and keeps the one that is let in. JeroMQ allocates each message.
 */
public final class ZmqSource implements SampleSource {
  private static final long LARGEST_MESSAGE_BYTES = 64 << 20;

  /** JeroMQ 0.6 now and then connects and never greets; only this timer makes it try again. */
  private static final int HANDSHAKE_MILLISECONDS = 400;

  /** PULL goes first: some PUSH sockets deal messages to a subscriber before turning it away. */
  private static final int TRIES_BEFORE_SUBSCRIBING = 6;

  private final Endpoint endpoint;
  private final SampleFormat format;
  private final SampleCodec codec;
  private final StreamInfo info;
  private final StallWatch watch = new StallWatch();

  /** Guards the sockets, which are not safe for two threads. */
  private final ZContext context = new ZContext();

  private final List<ZMQ.Socket> sockets = new ArrayList<>();
  private ByteBuffer message = ByteBuffer.allocate(0);
  private final ItemCounter items = new ItemCounter();
  private long lostBeforeMessage;
  private long lost;
  private int quietTries;
  private boolean answered;
  private volatile boolean closed;

  /** Takes an address such as {@code tcp://127.0.0.1:5555}, and what the stream cannot tell. */
  public ZmqSource(
      String address, SampleFormat format, OptionalDouble rateHz, OptionalDouble frequencyHz)
      throws IOException {
    endpoint = Endpoint.parse(address, "tcp", Endpoint.NO_DEFAULT_PORT);
    this.format = format;
    codec = new SampleCodec(format);
    info =
        new StreamInfo(
            "ZeroMQ at " + endpoint,
            rateHz,
            frequencyHz,
            0,
            OptionalLong.empty(),
            /* live= */ true,
            format.real(),
            format.clips());
  }

  @Override
  public StreamInfo info() {
    return info;
  }

  @Override
  public void start() throws IOException {
    synchronized (context) {
      if (!closed) {
        connect(SocketType.PULL);
      }
    }
  }

  private ZMQ.Socket connect(SocketType type) throws IOException {
    ZMQ.Socket socket = context.createSocket(type);
    socket.setMaxMsgSize(LARGEST_MESSAGE_BYTES);
    socket.setHandshakeIvl(HANDSHAKE_MILLISECONDS);
    socket.setReceiveTimeOut(StallWatch.WAIT_MILLISECONDS / 2);
    socket.setIPv6(endpoint.isIpv6());
    try {
      socket.connect("tcp://" + endpoint);
    } catch (ZMQException | IllegalArgumentException failure) {
      throw new BadInputException("cannot find " + endpoint + ": check the host's name", failure);
    }
    sockets.add(socket);
    return socket;
  }

  @Override
  public int read(float[] re, float[] im, int max) throws IOException {
    lost = 0;
    if (closed) {
      return END;
    }
    if (!message.hasRemaining()) {
      byte[] frame = receive();
      if (frame != null) {
        unpack(frame);
      }
      if (!message.hasRemaining()) {
        if (watch.stalled()) {
          throw new IOException(
              "%s has sent no samples for %d s: check that the flowgraph runs"
                  .formatted(info.description(), StallWatch.PATIENCE_SECONDS));
        }
        return 0;
      }
      watch.progress();
    }
    lost = lostBeforeMessage;
    lostBeforeMessage = 0;
    int count = Math.min(max, message.remaining() / format.bytesPerSample());
    codec.decode(message, re, im, 0, count);
    return count;
  }

  /** The last frame of the next message: any before it are the publisher's key. */
  private byte @Nullable [] receive() throws IOException {
    synchronized (context) {
      for (int i = 0; i < sockets.size() && !closed; i++) {
        ZMQ.Socket socket = sockets.get(i);
        byte[] frame = socket.recv();
        if (frame != null) {
          while (socket.hasReceiveMore()) {
            frame = socket.recv();
          }
          if (sockets.size() > 1) {
            sockets.remove(1 - i).close();
          }
          answered = true;
          return frame;
        }
      }
      if (!answered && !closed && ++quietTries == TRIES_BEFORE_SUBSCRIBING) {
        connect(SocketType.SUB).subscribe(ZMQ.SUBSCRIPTION_ALL);
      }
      return null;
    }
  }

  private void unpack(byte[] frame) throws BadInputException {
    ByteBuffer next = ByteBuffer.wrap(frame);
    long index = TagHeader.skip(next);
    if (next.remaining() % format.bytesPerSample() != 0) {
      throw new BadInputException(
          "%s sent %d bytes, which are not whole %s samples: give the right --format"
              .formatted(info.description(), next.remaining(), format));
    }
    if (index != TagHeader.ABSENT) {
      long missing = items.lostBefore(index, next.remaining() / format.bytesPerSample());
      if (missing != 0) {
        lostBeforeMessage = missing;
      }
    }
    message = next;
  }

  @Override
  public long lostBeforeLastRead() {
    return lost;
  }

  @Override
  public void close() {
    closed = true;
    synchronized (context) {
      context.close();
    }
  }
}
