package blocklock.receiver.page;

import static blocklock.dsp.waveform.ReceiverSettings.key;

import blocklock.config.WaveformFile;
import blocklock.dsp.frontend.Interference;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.StreamInfo;
import blocklock.receiver.diagnose.WrongRate;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.Status;
import blocklock.receiver.standard.Decoded;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The state of a reception, for any thread but the receiver's own. Its lock is never held while a
 * browser or a radio is waited for.
 */
final class Monitor {
  private static final long WATCHED_NANOS = 3_000_000_000L;
  private static final long MER_NANOS = 500_000_000;

  /** A lock that ends this close to the stream's end has lasted. */
  private static final int TAIL_BLOCKS = 8;

  final WaveformFile file;
  final StreamInfo stream;
  final Receiver receiver;
  private final List<Control> controls;
  private final BlockProbe blocks;
  private final @Nullable ErrorRate bitErrors;
  private final Supplier<String> advice;
  private final boolean swapsIq;
  private final Plots plots;
  private final Hints hints;
  private final Events events;
  private final long runId = System.currentTimeMillis();
  private long viewedNanos = System.nanoTime() - WATCHED_NANOS;
  private long merNanos = System.nanoTime();
  private Status merStart;
  private double merDb = Double.NaN;
  private double bitErrorRate = Double.NaN;
  private boolean ended;
  private @Nullable String failure;

  Monitor(
      WaveformFile file,
      Receiver receiver,
      Probes probes,
      List<Control> controls,
      @Nullable ErrorRate bitErrors,
      Supplier<String> advice) {
    this.advice = advice;
    this.bitErrors = bitErrors;
    blocks = probes.blocks;
    swapsIq = probes.settings.swapsIq();
    this.file = file;
    stream = probes.stream;
    this.receiver = receiver;
    this.controls = controls;
    plots = new Plots(probes, receiver);
    hints = new Hints(probes.scans, new Diagnosis(probes.settings, stream), receiver.status());
    events = new Events(receiver.tuning().sourceRateHz(), probes.blocks.locks);
    merStart = receiver.status();
  }

  synchronized void update() {
    if (ended) {
      return;
    }
    Status status = receiver.status();
    long now = System.nanoTime();
    receiver.latencyLog().latest(); // or the first view would cover all the time before it
    plots.update(status);
    hints.update(status, now - viewedNanos < WATCHED_NANOS);
    events.noteGaps(position(), status);
    if (now - merNanos > MER_NANOS && (status.blocks() > merStart.blocks() || !status.locked())) {
      merDb = status.merDbSince(merStart);
      bitErrorRate = bitErrors == null ? Double.NaN : bitErrors.sinceLastAsked();
      merStart = status;
      merNanos = now;
    }
  }

  /** Called once the receiver has stopped. */
  synchronized void finish(@Nullable String whatFailed, BooleanSupplier hurried) {
    Status status = receiver.status();
    ended = true;
    failure = whatFailed;
    plots.finish(status);
    hints.finish(status, hurried);
    events.noteGaps(position(), status);
    events.note(position(), "plain", "Reception ended");
    merDb = status.merDb();
    bitErrorRate = bitErrors == null ? Double.NaN : bitErrors.overall();
  }

  /** Lately, or over the whole reception once it has ended. */
  synchronized double merDb() {
    return merDb;
  }

  synchronized double levelDb() {
    return plots.levelDb();
  }

  synchronized boolean ended() {
    return ended;
  }

  /** Changes a control. */
  void set(String name, double value) throws IOException {
    Control control =
        controls.stream()
            .filter(each -> each.name().equals(name))
            .findFirst()
            .orElseThrow(() -> new IllegalArgumentException("this source has no such control"));
    if (ended()) {
      throw new IllegalArgumentException("the reception has ended");
    }
    control.setter().set(value);
    String number = BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    synchronized (this) {
      events.note(
          position(), "plain", (control.label() + " " + number + " " + control.unit()).strip());
    }
  }

  /** Everything that the page shows, but for the rows of the waterfall that it has seen. */
  Map<String, Object> view(long rowsSeen) {
    Map<String, Object> view = new LinkedHashMap<>();
    view.put("run", runId);
    view.put("about", about());
    view.put("interference", interference());
    view.put("controls", ended() ? List.of() : controls.stream().map(Monitor::describe).toList());
    Optional<Decoded> decoded = receiver.decoded();
    decoded.ifPresent(what -> view.put("decoded", describe(what)));
    synchronized (this) {
      viewedNanos = System.nanoTime();
      view.put("status", status());
      view.put("hint", failure != null ? failure : hint(decoded));
      view.put(
          "events", events.view(ended ? (double) position() - tailSamples() : Double.MAX_VALUE));

      view.put("latency", ended ? LatencyView.overall(receiver) : LatencyView.lately(receiver));
      view.putAll(plots.view(rowsSeen));
    }
    return view;
  }

  /** What has been measured goes before what a scan suggests. */
  private String hint(Optional<Decoded> decoded) {
    if (!hints.fault().isEmpty()) {
      return hints.fault();
    }
    return decoded
        .flatMap(Decoded::refusal)
        .or(() -> receiver.status().locked() ? Optional.empty() : WrongRate.of(receiver))
        .or(() -> Optional.of(advice.get()).filter(text -> !text.isEmpty()))
        .map(text -> text.substring(0, 1).toUpperCase(Locale.ROOT) + text.substring(1) + ".")
        .orElseGet(hints::finding);
  }

  /** The spectrum shows the source's samples, and so is not mirrored by an exchange of I and Q. */
  private Map<String, Object> interference() {
    Interference found = receiver.interference();
    int side = swapsIq ? -1 : 1;
    return Map.of(
        "tonesHz",
            found.tones().stream()
                .filter(tone -> tone.present() || ended())
                .map(tone -> side * tone.frequencyHz())
                .toList(),
        "bandsHz",
            found.neighbours().stream()
                .map(
                    band ->
                        swapsIq
                            ? List.of(-band.highHz(), -band.lowHz())
                            : List.of(band.lowHz(), band.highHz()))
                .toList(),
        "impulses", found.impulses());
  }

  private Map<String, Object> about() {
    Tuning tuning = receiver.tuning();
    ReceiverSettings methods = receiver.methods();
    double centreHz =
        controls.stream()
            .filter(control -> control.name().equals(Controls.FREQUENCY))
            .mapToDouble(control -> 1e6 * control.value().getAsDouble())
            .findFirst()
            .orElse(stream.frequencyHz().orElse(Double.NaN));
    return Map.of(
        "waveform", file.name(),
        "description", file.description(),
        "source", stream.description(),
        "rateHz", tuning.sourceRateHz(),
        "centreHz", centreHz,
        "constellation",
            Objects.requireNonNullElse(blocks.constellation, file.waveform().constellation()).key(),
        "sync", key(methods.sync()),
        "channel", key(methods.channel()),
        "equalizer", key(methods.equalizer()));
  }

  private Map<String, Object> status() {
    Status status = receiver.status();
    boolean current = ended || status.locked();
    String state =
        ended ? (failure == null ? "ended" : "failed") : current ? "locked" : "searching";
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("state", state);
    fields.put("seconds", (double) position() / receiver.tuning().sourceRateHz());
    fields.put("merDb", current ? merDb : Double.NaN);
    if (bitErrors != null) {
      fields.put("bitErrorRate", current ? bitErrorRate : Double.NaN);
    }
    fields.put("cfoHz", current ? status.cfoHz() : Double.NaN);
    fields.put("clockPpm", current ? status.clockPpm() : Double.NaN);
    fields.put("levelDb", plots.levelDb());
    fields.put("blocks", status.blocks());
    fields.put("locks", status.locks());
    fields.put("withheld", receiver.report().withheldBlocks());
    fields.put("dropped", status.droppedSamples());
    fields.put("gaps", status.gaps());
    return fields;
  }

  private long position() {
    return stream.firstSample() + receiver.status().samples();
  }

  private double tailSamples() {
    Waveform waveform = file.waveform();
    double blockSeconds = new BlockSchedule(waveform).period() / waveform.rate();
    return TAIL_BLOCKS * blockSeconds * receiver.tuning().sourceRateHz();
  }

  private static Map<String, Object> describe(Decoded decoded) {
    return Map.of(
        "anything",
        decoded.anything(),
        "fields",
        decoded.fields().stream()
            .map(field -> Map.of("label", field.label(), "text", field.text()))
            .toList(),
        "tables",
        decoded.tables().stream()
            .map(
                table ->
                    Map.of(
                        "title", table.title(), "columns", table.columns(), "rows", table.rows()))
            .toList());
  }

  private static Map<String, Object> describe(Control control) {
    return Map.of(
        "name", control.name(),
        "label", control.label(),
        "unit", control.unit(),
        "min", control.slider().minimum(),
        "max", control.slider().maximum(),
        "step", control.slider().step(),
        "value", control.value().getAsDouble());
  }
}
