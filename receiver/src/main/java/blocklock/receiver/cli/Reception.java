package blocklock.receiver.cli;

import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import blocklock.receiver.diagnose.SettingsCheck;
import blocklock.receiver.identify.Choice;
import blocklock.receiver.identify.Spool;
import blocklock.receiver.identify.Stored;
import blocklock.receiver.identify.Target;
import blocklock.receiver.output.Json;
import blocklock.receiver.page.Control;
import blocklock.receiver.page.Page;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.ReceiverBuilder;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One run of the receiver for a command: its outputs, Ctrl-C, the summary and the exit status. */
final class Reception {
  /** What a command does while the receiver runs, and adds to the summary. */
  interface Watcher {
    /** Called before the receiver runs, if there is a page. */
    default void addTo(Page page) {}

    /** Called a few times a second. */
    void look(Receiver receiver);

    /** Called once the receiver has stopped. */
    void finish(Map<String, Object> summary);
  }

  private static final long LOOK_MILLIS = 100;

  private final Target target;
  private final ReceiverBuilder builder;
  private final OutputOptions options;
  private final PageOptions pageOptions;
  private @Nullable Choice choice;
  private boolean checksSettings;
  private boolean endless;
  private @Nullable SettingsCheck check;
  private String adviceTold = "";

  Reception(
      Target target, ReceiverBuilder builder, OutputOptions options, PageOptions pageOptions) {
    this.target = target;
    this.builder = builder;
    this.options = options;
    this.pageOptions = pageOptions;
  }

  /** Says that no flag named the target, and why it was chosen. */
  Reception chosen(Choice why) {
    choice = why;
    return this;
  }

  /** Looks for a setting that does not fit, which a real signal may have and the demo's has not. */
  Reception checkingSettings() {
    checksSettings = true;
    return this;
  }

  /** The controls are asked for only if there is a page. */
  int run(SampleSource source, Watcher watcher, Supplier<List<Control>> controls)
      throws IOException {
    StreamInfo stream = source.info();
    builder.tuning(stream);
    endless = stream.sampleCount().isEmpty();
    try (StopSignal stop = new StopSignal();
        OpenPage page = new OpenPage(pageOptions, target.file(), controls);
        OpenOutputs outputs = new OpenOutputs(options, builder)) {
      page.attach(builder, stream);
      outputs.openBlockOutputs(target);
      check = checksSettings ? new SettingsCheck(builder, stream) : null;
      // A spool holds the samples while the code is being compiled, as long as a warm-up would
      // take.
      if (stream.live() && !(source instanceof Spool)) {
        builder.warmUp(stream, stop::requested);
      }
      boolean known = choice == null || choice.target().isPresent();
      outputs.openRecorder(source, known ? new Stored(target, false).json() : "");
      Receiver receiver = builder.build(source);
      if (pageOptions.wanted()) { // even these lambdas would load the page
        page.ifOpen(watcher::addTo);
        page.ifOpen(open -> open.advise(this::advice));
      }
      page.start(receiver);
      long start = System.nanoTime();
      Exception failure = receive(receiver, outputs, r -> look(r, stop, watcher));
      double seconds = (System.nanoTime() - start) / 1e9;
      watcher.look(receiver);
      if (check != null) {
        check.finish(receiver, stop.requested() || failure != null);
      }
      failure = page.finish(failure, stop, options.force);
      Summary summary =
          new Summary(target, choice, advice(), stream, receiver, outputs, seconds, failure);
      Map<String, Object> fields = summary.fields();
      watcher.finish(fields);
      if (outputs.folder != null) {
        outputs.folder.summarize(fields);
      }
      if (options.json) {
        // JSON is UTF-8, whatever the locale.
        System.out.writeBytes((Json.of(fields) + "\n").getBytes(StandardCharsets.UTF_8));
        System.out.flush();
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

  private String advice() {
    return check == null ? "" : check.advice();
  }

  private void look(Receiver receiver, StopSignal stop, Watcher watcher) {
    if (stop.requested()) {
      receiver.stop();
    }
    if (check != null) {
      check.update(receiver);
    }
    // A stream may never end, and the summary with it.
    if (endless && !advice().isEmpty() && !advice().equals(adviceTold)) {
      adviceTold = advice();
      Failures.warn(adviceTold);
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
