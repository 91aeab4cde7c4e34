package blocklock.receiver.cli;

import blocklock.config.WaveformFile;
import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import blocklock.receiver.output.Json;
import blocklock.receiver.page.Control;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.ReceiverBuilder;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One run of the receiver for a command: its outputs, Ctrl-C, the summary and the exit status. */
final class Reception {
  /** What a command does while the receiver runs, and adds to the summary. */
  interface Watcher {
    /** Called a few times a second. */
    void look(Receiver receiver);

    /** Called once the receiver has stopped. */
    void finish(Map<String, Object> summary);
  }

  private static final long LOOK_MILLIS = 100;

  private final WaveformFile file;
  private final ReceiverBuilder builder;
  private final OutputOptions options;
  private final PageOptions pageOptions;

  Reception(
      WaveformFile file, ReceiverBuilder builder, OutputOptions options, PageOptions pageOptions) {
    this.file = file;
    this.builder = builder;
    this.options = options;
    this.pageOptions = pageOptions;
  }

  /** The controls are asked for only if there is a page. */
  int run(SampleSource source, Watcher watcher, Supplier<List<Control>> controls)
      throws IOException {
    StreamInfo stream = source.info();
    builder.tuning(stream);
    try (StopSignal stop = new StopSignal();
        OpenPage page = new OpenPage(pageOptions, file, controls);
        OpenOutputs outputs = new OpenOutputs(options, builder)) {
      page.attach(builder, stream);
      outputs.openBlockOutputs(file);
      if (stream.live()) {
        builder.warmUp(stream, stop::requested);
      }
      outputs.openRecorder(stream);
      Receiver receiver = builder.build(source);
      page.start(receiver);
      long start = System.nanoTime();
      Exception failure = receive(receiver, outputs, r -> look(r, stop, watcher));
      double seconds = (System.nanoTime() - start) / 1e9;
      failure = page.finish(failure, stop, options.force);
      Summary summary = new Summary(file, stream, receiver, outputs, seconds, failure);
      Map<String, Object> fields = summary.fields();
      watcher.finish(fields);
      if (outputs.folder != null) {
        outputs.folder.summarize(fields);
      }
      if (options.json) {
        System.out.println(Json.of(fields));
      }
      summary.tell(!options.json);
      if (failure instanceof RuntimeException bug) {
        throw bug;
      }
      int exitStatus = stop.finish(summary.exitStatus());
      if (failure == null) {
        page.linger(stop);
      }
      return exitStatus;
    }
  }

  private static void look(Receiver receiver, StopSignal stop, Watcher watcher) {
    if (stop.requested()) {
      receiver.stop();
    }
    watcher.look(receiver);
  }

  /** Returns what went wrong. A reader that has had enough is nothing wrong. */
  private static @Nullable Exception receive(
      Receiver receiver, OpenOutputs outputs, Consumer<Receiver> look) {
    Exception failure = null;
    try (Ticker ticker = new Ticker(LOOK_MILLIS, () -> look.accept(receiver))) {
      receiver.run();
    } catch (IOException | RuntimeException error) {
      failure = Failures.isClosedPipe(error) ? null : error;
    }
    try {
      outputs.close();
    } catch (IOException error) {
      failure = failure != null || Failures.isClosedPipe(error) ? failure : error;
    }
    return failure;
  }
}
