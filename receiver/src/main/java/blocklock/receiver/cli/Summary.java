package blocklock.receiver.cli;

import static blocklock.dsp.waveform.ReceiverSettings.key;
import static blocklock.receiver.output.Json.round;

import blocklock.config.WaveformFile;
import blocklock.dsp.demodulate.ChainReport;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.hw.StreamInfo;
import blocklock.receiver.identify.Choice;
import blocklock.receiver.identify.Target;
import blocklock.receiver.output.PayloadFile;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.Status;
import blocklock.receiver.standard.Decoded;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How a reception went: for programs, for people and for the shell. */
final class Summary {
  private static final int MOST_RANGES = 100;

  private final Target target;
  private final @Nullable Choice choice;

  /** Which setting does not fit the signal; empty if none is known not to. */
  private final String advice;

  private final WaveformFile file;
  private final StreamInfo stream;
  private final Receiver receiver;
  private final Status status;
  private final ChainReport chain;
  private final long blocks;
  private final Optional<Decoded> decoded;
  private final @Nullable PayloadFile payload;
  private final double seconds;
  private final @Nullable Exception failure;

  Summary(
      Target target,
      @Nullable Choice choice,
      String advice,
      StreamInfo stream,
      Receiver receiver,
      OpenOutputs outputs,
      double seconds,
      @Nullable Exception failure) {
    this.target = target;
    this.choice = choice;
    this.advice = advice;
    file = target.file();
    this.stream = stream;
    this.receiver = receiver;
    this.seconds = seconds;
    this.failure = failure;
    status = receiver.status();
    chain = receiver.report();
    blocks = outputs.folder == null ? status.blocks() : outputs.folder.blocks();
    payload = outputs.payload;
    decoded = receiver.decoded();
  }

  int exitStatus() {
    if (failure != null) {
      return ExitStatus.FAILED;
    } else if (!received()) {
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
    if (!advice.isEmpty()) {
      fields.put("mismatch", advice);
    }
    fields.put("waveform", file.name());
    if (choice != null && choice.target().isPresent()) {
      fields.put(
          "chosen", new TreeMap<>(Map.of("flags", target.flags(), "reason", choice.reason())));
    }
    fields.put("source", stream.description());
    fields.put("sample_rate", receiver.tuning().sourceRateHz());
    receiver.otherRateHz().ifPresent(hertz -> fields.put("measured_sample_rate", Math.rint(hertz)));
    fields.put("frequency_hz", stream.frequencyHz().orElse(Double.NaN));
    ReceiverSettings methods = receiver.methods();
    fields.put("sync", key(methods.sync()));
    fields.put("channel", key(methods.channel()));
    fields.put("equalizer", equalizer(methods));
    fields.put("blocks", blocks);
    fields.put("symbols_per_block", receiver.symbolsPerBlock());
    fields.put("bits_per_symbol", receiver.constellation().bitsPerSymbol());
    fields.put("mer_db", round(status.merDb(), 2));
    fields.put("cfo_hz", round(status.cfoHz(), 3));
    fields.put("clock_ppm", round(status.clockPpm(), 2));
    fields.put("snr_db", round(chain.snrDb(), 2));
    fields.put("delay_spread_us", round(1e6 * chain.delaySpreadSeconds(), 3));
    fields.put("doppler_spread_hz", round(chain.dopplerSpreadHz(), 3));
    fields.put("look_ahead_us", round(1e6 * chain.lookAheadSeconds(), 1));
    fields.put("locks", status.locks());
    fields.put("missed_bursts", receiver.missedBursts());
    fields.put("withheld_blocks", chain.withheldBlocks());
    fields.put("samples", status.samples());
    fields.put("dropped_samples", status.droppedSamples());
    fields.put("ring_dropped_samples", status.ringDroppedSamples());
    fields.put("skipped_samples", receiver.skippedSamples());
    fields.put("gaps", status.gaps());
    fields.put("unmeasured_gaps", status.unmeasuredGaps());
    fields.put("non_finite_samples", status.blankedSamples());
    fields.put("clipped_samples", status.clippedSamples());
    fields.put("interference", InterferenceText.fields(receiver.interference()));
    fields.put("elapsed_seconds", round(seconds, 3));
    decoded.ifPresent(what -> fields.put("decoded", what.values()));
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
      describeChannel().ifPresent(Failures::note);
      InterferenceText.line(receiver.interference()).ifPresent(Failures::note);
      if (payload != null && payload.complete()) {
        Failures.note("The payload is whole: " + payload.receivedBytes() + " bytes");
      }
    }
    if (inFull && (blocks > 0 || received())) {
      decoded.ifPresent(what -> Failures.note(DecodedText.of(what)));
    }
    if (!advice.isEmpty() && received()) {
      Failures.warn("the bits are wrong: " + advice);
    }
    if (chain.withheldBlocks() > 0) {
      Failures.warn(
          chain.withheldBlocks()
              + " blocks were withheld because the lock on them could not be trusted; the signal may be too weak, or its channel too fast for the pilots");
    }
    if (receiver.missedBursts() > 0) {
      long missed = receiver.missedBursts();
      Failures.warn(
          (missed == 1 ? "1 burst was" : missed + " bursts were")
              + " seen and not decoded: too weak, too short, or of another waveform");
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

  /** Empty if the chain has measured none of it. */
  private Optional<String> describeChannel() {
    String figures =
        Stream.of(
                figure("SNR %.1f dB", chain.snrDb()),
                figure("delay spread %.2f us", 1e6 * chain.delaySpreadSeconds()),
                figure("Doppler spread %.2f Hz", chain.dopplerSpreadHz()),
                figure(
                    "looking ahead adds %.2f ms",
                    chain.lookAheadSeconds() > 0 ? 1e3 * chain.lookAheadSeconds() : Double.NaN))
            .flatMap(Optional::stream)
            .collect(Collectors.joining(", "));
    return figures.isEmpty() ? Optional.empty() : Optional.of("Channel: " + figures);
  }

  private static Optional<String> figure(String format, double value) {
    return Double.isFinite(value)
        ? Optional.of(String.format(Locale.ROOT, format, value))
        : Optional.empty();
  }

  /** Blocks alone prove nothing of a standard: something in them must have passed its check. */
  private boolean received() {
    return decoded.map(what -> what.anything() && what.refusal().isEmpty()).orElse(blocks > 0);
  }

  private Optional<String> problem() {
    if (failure != null) {
      return Optional.of(
          failure instanceof IOException
              ? String.valueOf(failure.getMessage())
              : failure.toString());
    } else if (decoded.flatMap(Decoded::refusal).isPresent()) {
      return decoded.flatMap(Decoded::refusal);
    } else if (!received()) {
      return Optional.of(
          choice != null && choice.target().isEmpty()
              ? NoSignal.explainSearch(stream, receiver, choice.reason())
              : NoSignal.explain(target, stream, receiver, advice));
    }
    return payload == null ? Optional.empty() : payload.shortfall();
  }

  private static String equalizer(ReceiverSettings methods) {
    return methods.equalizer() == EqualizerMethod.AUTO ? "none" : key(methods.equalizer());
  }
}
