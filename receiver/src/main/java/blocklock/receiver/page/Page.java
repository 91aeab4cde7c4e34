package blocklock.receiver.page;

import blocklock.config.WaveformFile;
import blocklock.hw.StreamInfo;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.ReceiverBuilder;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Watches one reception, for a browser, for Prometheus or for a report. Its methods are called in
 * the order in which they stand here.
 */
public final class Page implements AutoCloseable {
  /** The environment variable that the command line takes a token from. */
  public static final String TOKEN_VARIABLE = "BLOCKLOCK_UI_TOKEN";

  private static final long UPDATE_MILLIS = 100;

  private final WaveformFile file;
  private final Document document = new Document();
  private final ScheduledExecutorService updates =
      Executors.newSingleThreadScheduledExecutor(Daemons.named("monitor"));
  private @Nullable Server server;
  private @Nullable Probes probes;
  private @Nullable Monitor monitor;
  private @Nullable ErrorRate bitErrors;
  private Supplier<String> advice = () -> "";

  public Page(WaveformFile file) throws IOException {
    this.file = file;
  }

  /**
   * Takes a port, and returns the address to open. Requests wait until {@link #start}.
   *
   * @param address {@code HOST:PORT}, {@code PORT}, or empty for loopback and whichever port is
   *     free
   * @param token what requests must show; if null, one is drawn for any address but loopback
   */
  public String listen(String address, @Nullable String token) throws IOException {
    String where = address.isEmpty() ? String.valueOf(Access.USUAL_PORT) : address;
    server = new Server(Access.parse(where, token), address.isEmpty());
    return server.url();
  }

  /** Adds the probes to a receiver that is yet to be built. */
  public void attach(ReceiverBuilder builder, StreamInfo stream) {
    probes = new Probes(builder, stream);
  }

  /** Shows a bit error rate too. */
  public void show(ErrorRate rate) {
    bitErrors = rate;
  }

  /** Shows, in place of its own hint, what has been found not to fit, unless that is empty. */
  public void advise(Supplier<String> found) {
    advice = found;
  }

  /** Call it before the receiver runs. */
  @SuppressWarnings("FutureReturnValueIgnored") // closing ends the updates
  public void start(Receiver receiver, List<Control> controls) {
    monitor =
        new Monitor(file, receiver, Objects.requireNonNull(probes), controls, bitErrors, advice);
    updates.scheduleWithFixedDelay(
        monitor::update, UPDATE_MILLIS, UPDATE_MILLIS, TimeUnit.MILLISECONDS);
    if (server != null) {
      server.start(new Routes(server.access, monitor, document));
    }
  }

  /**
   * Settles the views once the receiver has stopped. They are served until the page is closed.
   *
   * @param failure what ended the reception, if it failed
   * @param hurried whether to stop waiting for the scan behind a hint, which may take seconds
   */
  public void finish(@Nullable String failure, BooleanSupplier hurried) {
    updates.shutdown();
    Objects.requireNonNull(monitor).finish(failure, hurried);
  }

  /** Saves the views as one file that needs nothing else. */
  public void writeReport(Path path, boolean replace) throws IOException {
    byte[] report =
        document.report(Objects.requireNonNull(monitor).view(0)).getBytes(StandardCharsets.UTF_8);
    if (replace || (Files.exists(path) && !Files.isRegularFile(path))) {
      Files.write(path, report);
    } else {
      Files.write(path, report, StandardOpenOption.CREATE_NEW);
    }
  }

  @Override
  public void close() {
    updates.shutdown();
    if (server != null) {
      server.close();
    }
  }
}
