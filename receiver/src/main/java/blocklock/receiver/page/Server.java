package blocklock.receiver.page;

import blocklock.hw.BadInputException;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The JDK's HTTP server, set up so that a client that stalls holds one thread, and not for long.
 */
final class Server implements AutoCloseable {
  private static final int MOST_CLIENTS = 256;
  private static final int PATIENCE_SECONDS = 10;

  static {
    // The server reads these once, and has no other way to be told.
    System.setProperty("sun.net.httpserver.maxReqTime", String.valueOf(PATIENCE_SECONDS));
    System.setProperty("sun.net.httpserver.maxRspTime", String.valueOf(PATIENCE_SECONDS));
    System.setProperty("jdk.httpserver.maxConnections", String.valueOf(2 * MOST_CLIENTS));
    System.setProperty("sun.net.httpserver.nodelay", "true");
  }

  final Access access;
  private final HttpServer http = HttpServer.create();
  private final ExecutorService threads =
      new ThreadPoolExecutor(
          0, MOST_CLIENTS, 30, TimeUnit.SECONDS, new SynchronousQueue<>(), Daemons.named("http"));

  /** Takes the port at once, or with {@code anyPort} a free one if that is in use. */
  Server(Access access, boolean anyPort) throws IOException {
    this.access = access;
    InetSocketAddress address = access.address();
    try {
      http.bind(address, MOST_CLIENTS);
    } catch (BindException refused) {
      if (!anyPort) {
        close();
        throw new BadInputException(
            "the page cannot listen on %s:%d (%s); give --ui another address"
                .formatted(access.host(), address.getPort(), refused.getMessage()));
      }
      http.bind(new InetSocketAddress(address.getAddress(), 0), MOST_CLIENTS);
    }
  }

  String url() {
    return access.url(http.getAddress().getPort());
  }

  void start(HttpHandler handler) {
    http.createContext("/", handler);
    http.setExecutor(threads);
    http.start();
  }

  @Override
  public void close() {
    http.stop(0);
    threads.shutdownNow();
  }
}
