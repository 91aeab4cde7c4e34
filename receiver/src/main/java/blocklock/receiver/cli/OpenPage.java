package blocklock.receiver.cli;

import blocklock.config.WaveformFile;
import blocklock.hw.StreamInfo;
import blocklock.receiver.page.Control;
import blocklock.receiver.page.Page;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.ReceiverBuilder;
import blocklock.receiver.profile.Profiler;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The page that the flags ask for, from opening to closing. Without them it loads nothing. */
final class OpenPage implements Profiler.Onlooker, AutoCloseable {
  private static final long LOOK_NANOS = 100_000_000;

  private final PageOptions options;
  private final Supplier<List<Control>> controls;
  private @Nullable Page page;
  private @Nullable String url;

  /** A port may be refused, so this comes before any file is made. */
  OpenPage(PageOptions options, WaveformFile file, Supplier<List<Control>> controls)
      throws IOException {
    this.options = options;
    this.controls = controls;
    if (options.wanted()) {
      page = new Page(file);
      if (options.address != null) {
        String token = System.getenv().getOrDefault(Page.TOKEN_VARIABLE, "");
        url = page.listen(options.address, token.isEmpty() ? null : token);
      }
    }
  }

  @Override
  public void attach(ReceiverBuilder builder, StreamInfo stream) {
    if (page != null) {
      page.attach(builder, stream);
    }
  }

  /** Lets a command add to the page, if there is one. */
  void ifOpen(Consumer<Page> addition) {
    if (page != null) {
      addition.accept(page);
    }
  }

  @Override
  public void start(Receiver receiver) {
    if (page != null) {
      page.start(receiver, controls.get());
    }
    if (url != null) {
      Failures.note("The page is at " + url);
    }
  }

  /** Writes the report. Returns the reception's failure, or if there was none the report's. */
  @Nullable Exception finish(@Nullable Exception failure, StopSignal stop, boolean replace) {
    if (page == null) {
      return failure;
    }
    page.finish(failure == null ? null : String.valueOf(failure.getMessage()), stop::requested);
    try {
      if (options.report != null) {
        page.writeReport(options.report, replace);
      }
      return failure;
    } catch (IOException error) {
      String why = error instanceof FileAlreadyExistsException ? "it exists" : error.getMessage();
      String message = "could not write " + options.report + ": " + why;
      if (failure != null) {
        Failures.warn(message);
      }
      return failure != null ? failure : new IOException(message, error);
    }
  }

  /** Keeps a served page up until Ctrl-C. All output must have been written. */
  void linger(StopSignal stop) {
    if (url != null && !stop.requested()) {
      System.out.close(); // whoever reads it need not wait as well
      Failures.note("The page stays at " + url + " until Ctrl-C");
      while (!stop.requested()) {
        LockSupport.parkNanos(LOOK_NANOS);
      }
    }
  }

  @Override
  public void close() {
    if (page != null) {
      page.close();
    }
  }
}
