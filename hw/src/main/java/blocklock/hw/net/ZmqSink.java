package blocklock.hw.net;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleCodec;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSink;
import blocklock.hw.StallWatch;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;
import org.zeromq.ZMQException;

/**
 * Publishes cf32 samples for GNU Radio's ZMQ SUB Source. The writer only copies into a ring; a
 * thread of the sink's own does the sending, which allocates and may have to wait.
 */
public final class ZmqSink implements SampleSink {
  private static final int RING_SAMPLES = 1 << 20;
  private static final int MESSAGE_SAMPLES = 4096;
  private static final int BYTES_PER_SAMPLE = 8;
  private static final long IDLE_NS = TimeUnit.MILLISECONDS.toNanos(20);

  /** A flowgraph that is already running finds a new publisher well within this time. */
  private static final long JOINING_NS = TimeUnit.SECONDS.toNanos(2);

  private final boolean waits;
  private final Consumer<String> warnings;
  private final Endpoint endpoint;
  private final ZContext context = new ZContext();
  private final ZMQ.Socket socket;
  private final SampleCodec codec = new SampleCodec(SampleFormat.CF32);
  private final ByteBuffer ring = ByteBuffer.allocate(RING_SAMPLES * BYTES_PER_SAMPLE);
  private final Thread sender = new Thread(this::sendUntilClosed, "zmq-sender");

  /** What all the writes of a receiver are multiples of, and so its messages too; 0 at first. */
  private volatile int vectorSamples;

  // Counts of samples: written >= flushed >= taken. The writer owns the first two.
  private long written;
  private volatile long flushed;
  private volatile long taken;
  private long dropped;
  private long delivered;
  private boolean heard;
  private volatile boolean closing;
  private volatile @Nullable RuntimeException failure;

  /**
   * For a receiver: never waits. Writes that no reader takes are left out whole, and counted. If
   * they have one length, a message holds whole ones, as a reader of vectors requires.
   */
  public static ZmqSink dropping(String address, Consumer<String> warnings) throws IOException {
    return new ZmqSink(address, /* waits= */ false, warnings);
  }

  /** For a transmitter: waits for a reader, and goes at that reader's pace. */
  public static ZmqSink waiting(String address, Consumer<String> warnings) throws IOException {
    return new ZmqSink(address, /* waits= */ true, warnings);
  }

  private ZmqSink(String address, boolean waits, Consumer<String> warnings) throws IOException {
    this.waits = waits;
    this.warnings = warnings;
    endpoint = Endpoint.parse(address, "tcp", Endpoint.NO_DEFAULT_PORT);
    context.setLinger(StallWatch.PATIENCE_SECONDS * 1000);
    // Unlike PUB, XPUB tells whether anyone listens, and can refuse a message instead of losing it.
    socket = context.createSocket(SocketType.XPUB);
    socket.setXpubNoDrop(true);
    socket.setSendTimeOut(StallWatch.WAIT_MILLISECONDS);
    socket.setIPv6(endpoint.isIpv6());
    try {
      socket.bind("tcp://" + endpoint);
    } catch (ZMQException | IllegalArgumentException refused) {
      context.close();
      throw new BadInputException(
          "cannot listen on " + endpoint + ": give a free port on an address of this machine",
          refused);
    }
    sender.setDaemon(true);
    sender.start();
  }

  @Override
  public void write(float[] re, float[] im, int from, int count) throws IOException {
    if (!waits && count > room()) {
      dropped += count;
      flush();
      return;
    }
    if (!waits) {
      vectorSamples = greatestCommonDivisor(vectorSamples, count);
    }
    for (int done = 0; done < count; ) {
      int at = (int) (written % RING_SAMPLES);
      int length = Math.min(count - done, Math.min(room(), RING_SAMPLES - at));
      codec.encode(re, im, from + done, length, ring.position(at * BYTES_PER_SAMPLE));
      written += length;
      done += length;
      if (length == 0) {
        flush();
        LockSupport.parkNanos(IDLE_NS);
      }
    }
    if (written - flushed >= MESSAGE_SAMPLES) {
      flush();
    }
  }

  @Override
  public void flush() throws IOException {
    if (failure != null) {
      throw new IOException("cannot send on " + endpoint + ": " + failure, failure);
    }
    if (flushed != written) {
      flushed = written;
      LockSupport.unpark(sender);
    }
  }

  private static int greatestCommonDivisor(int a, int b) {
    return b == 0 ? a : greatestCommonDivisor(b, a % b);
  }

  private int room() {
    return RING_SAMPLES - (int) (written - taken);
  }

  private void sendUntilClosed() {
    long joiningEndsNs = System.nanoTime() + JOINING_NS;
    StallWatch watch = new StallWatch();
    try (context) {
      while (!closing || taken < flushed) {
        noteSubscriptions();
        boolean expectsReader = waits || System.nanoTime() - joiningEndsNs < 0;
        if (taken == flushed || (!heard && expectsReader)) {
          LockSupport.parkNanos(IDLE_NS);
        } else if (!heard) {
          taken = flushed;
        } else if (sendMessage()) {
          watch.progress();
        } else if (watch.stalled() && closing && !waits) {
          return;
        }
      }
    } catch (RuntimeException thrown) {
      failure = thrown;
    }
  }

  /** A 1 comes when the first reader subscribes, and a 0 when the last one leaves. */
  private void noteSubscriptions() {
    for (byte[] event; (event = socket.recv(ZMQ.DONTWAIT)) != null; ) {
      if (event.length == 1) {
        heard = event[0] == 1;
      }
    }
  }

  private boolean sendMessage() {
    long from = taken;
    long ready = flushed - from;
    int vector = Math.max(1, vectorSamples);
    int length = (int) Math.min(ready, Math.max(vector, MESSAGE_SAMPLES / vector * vector));
    int bytes = length * BYTES_PER_SAMPLE;
    // A message may wrap round the ring's end.
    byte[] message = new byte[bytes];
    int at = (int) (from % RING_SAMPLES) * BYTES_PER_SAMPLE;
    int first = Math.min(bytes, ring.capacity() - at);
    System.arraycopy(ring.array(), at, message, 0, first);
    System.arraycopy(ring.array(), 0, message, first, bytes - first);
    boolean sent = socket.send(message, 0);
    if (sent) {
      delivered += length;
      taken = from + length;
    }
    return sent;
  }

  @Override
  public void close() throws IOException {
    if (closing) {
      return;
    }
    flushed = written;
    closing = true;
    LockSupport.unpark(sender);
    try {
      sender.join();
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
    flush();
    long total = written + dropped;
    if (delivered < total) {
      warnings.accept(
          "%d of %d values were not sent on %s, as no reader was connected or it was too slow"
              .formatted(total - delivered, total, endpoint));
    }
  }
}
