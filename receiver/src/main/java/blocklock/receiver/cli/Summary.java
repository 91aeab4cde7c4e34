package blocklock.receiver.cli;

import static blocklock.dsp.waveform.ReceiverSettings.key;
import static blocklock.receiver.output.Json.round;

import blocklock.config.WaveformFile;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.hw.StreamInfo;
import blocklock.receiver.output.PayloadFile;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.Status;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How a reception went: for programs, for people and for the shell. */
final class Summary {
  private static final int MOST_RANGES = 100;

  private final WaveformFile file;
  private final StreamInfo stream;
  private final Receiver receiver;
  private final Status status;
  private final long blocks;
  private final @Nullable PayloadFile payload;
  private final double seconds;
  private final @Nullable Exception failure;

  Summary(
      WaveformFile file,
      StreamInfo stream,
      Receiver receiver,
      OpenOutputs outputs,
      double seconds,
      @Nullable Exception failure) {
    this.file = file;
    this.stream = stream;
    this.receiver = receiver;
    this.seconds = seconds;
    this.failure = failure;
    status = receiver.status();
    blocks = outputs.folder == null ? status.blocks() : outputs.folder.blocks();
    payload = outputs.payload;
  }

  int exitStatus() {
    if (failure != null) {
      return ExitStatus.FAILED;
    } else if (blocks == 0) {
      return ExitStatus.NO_SIGNAL;
    }
    return payload == null || payload.complete() ? ExitStatus.DONE : ExitStatus.FAILED;
  }

  Map<String, Object> fields() {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put(
        "status",
        exitStatus() == ExitStatus.DONE
            ? "done"
            : exitStatus() == ExitStatus.FAILED ? "failed" : "no-signal");
    problem().ifPresent(text -> fields.put("error", text));
    fields.put("waveform", file.name());
    fields.put("source", stream.description());
    fields.put("sample_rate", receiver.tuning().sourceRateHz());
    fields.put("frequency_hz", stream.frequencyHz().orElse(Double.NaN));
    ReceiverSettings methods = receiver.methods();
    fields.put("sync", key(methods.sync()));
    fields.put("channel", key(methods.channel()));
    fields.put("equalizer", equalizer(methods));
    fields.put("blocks", blocks);
    fields.put("symbols_per_block", receiver.symbolsPerBlock());
    fields.put("bits_per_symbol", file.waveform().constellation().bitsPerSymbol());
    fields.put("mer_db", round(status.merDb(), 2));
    fields.put("cfo_hz", round(status.cfoHz(), 3));
    fields.put("clock_ppm", round(status.clockPpm(), 2));
    fields.put("locks", status.locks());
    fields.put("samples", status.samples());
    fields.put("dropped_samples", status.droppedSamples());
    fields.put("ring_dropped_samples", status.ringDroppedSamples());
    fields.put("skipped_samples", receiver.skippedSamples());
    fields.put("gaps", status.gaps());
    fields.put("unmeasured_gaps", status.unmeasuredGaps());
    fields.put("non_finite_samples", status.blankedSamples());
    fields.put("clipped_samples", status.clippedSamples());
    fields.put("elapsed_seconds", round(seconds, 3));
    if (payload != null) {
      Map<String, Object> sent = new LinkedHashMap<>();
      sent.put("complete", payload.complete());
      sent.put(
          "length",
          payload.length().isPresent() ? (Object) payload.length().getAsLong() : Double.NaN);
      sent.put("received_bytes", payload.receivedBytes());
      sent.put(
          "missing",
          payload.missing().limit(MOST_RANGES).map(r -> List.of(r.first(), r.last())).toList());
      fields.put("payload", sent);
    }
    return fields;
  }

  /** Says on standard error what went wrong, and {@code inFull} what went well too. */
  void tell(boolean inFull) {
    if (inFull && blocks > 0) {
      ReceiverSettings methods = receiver.methods();
      double played = status.samples() / receiver.tuning().sourceRateHz();
      Failures.note(
          String.format(
              Locale.ROOT,
              "Received %d blocks of %s from %.3f s of samples: %scarrier %+.1f Hz, clock %+.1f ppm%nSync %s, channel %s, equalizer %s; %d %s",
              blocks,
              file.name(),
              played,
              Double.isNaN(status.merDb())
                  ? ""
                  : String.format(Locale.ROOT, "MER %.1f dB, ", status.merDb()),
              status.cfoHz(),
              status.clockPpm(),
              key(methods.sync()),
              key(methods.channel()),
              equalizer(methods),
              status.locks(),
              status.locks() == 1 ? "lock" : "locks"));
      if (payload != null && payload.complete()) {
        Failures.note("The payload is whole: " + payload.receivedBytes() + " bytes");
      }
    }
    if (status.gaps() > 0) {
      Failures.warn(StatusLine.losses(status));
    }
    if (receiver.skippedSamples() > 0) {
      Failures.warn(
          receiver.skippedSamples()
              + " samples went by while acquisition was at work; choose a cheaper sync method, or --record and replay");
    }
    if (status.blankedSamples() > 0) {
      Failures.warn(
          status.blankedSamples() + " samples were not finite numbers, and were taken as zeros");
    }
    if (StatusLine.clips(status)) {
      Failures.warn(status.clippedSamples() + " samples clip at full scale; lower the gain");
    }
    if (!(failure instanceof RuntimeException)) {
      problem().ifPresent(text -> Failures.note("error: " + text));
    }
  }

  private Optional<String> problem() {
    if (failure != null) {
      return Optional.of(
          failure instanceof IOException
              ? String.valueOf(failure.getMessage())
              : failure.toString());
    } else if (blocks == 0) {
      String cure =
          status.samples() == 0
              ? "the source gave no samples"
              : status.failedAcquisitions() > 0
                  ? "its block timing may be there, but no symbols could be read; check the constellation and pilots, or try --swap-iq"
                  : "check --rate, --format and --offset, or see what is there with 'blocklock scan'";
      return Optional.of("no " + file.name() + " signal found: " + cure);
    }
    return payload == null ? Optional.empty() : payload.shortfall();
  }

  private static String equalizer(ReceiverSettings methods) {
    return methods.equalizer() == EqualizerMethod.AUTO ? "none" : key(methods.equalizer());
  }
}
