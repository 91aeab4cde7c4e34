package blocklock.receiver.cli;

import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import blocklock.receiver.identify.Choice;
import blocklock.receiver.identify.Identifier;
import blocklock.receiver.identify.Nothing;
import blocklock.receiver.identify.Spool;
import blocklock.receiver.identify.Stored;
import blocklock.receiver.identify.Target;
import blocklock.receiver.identify.Wishes;
import blocklock.receiver.page.Controls;
import blocklock.receiver.pipeline.ReceiverBuilder;
import blocklock.receiver.standard.KnownStandard;
import blocklock.receiver.standard.Standards;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "rx",
    description = {
      "Receive from a recording, a pipe, a radio or the network.",
      "With no --waveform, it finds out what the signal is."
    })
final class RxCommand implements Callable<Integer> {
  /** Asked of a radio when neither a waveform nor a rate is given: nearly all can do it. */
  private static final double RADIO_RATE_HZ = 2.048e6;

  @Mixin WaveformOptions waveform = new WaveformOptions();
  @Mixin OutputOptions outputs = new OutputOptions();
  @Mixin PageOptions page = new PageOptions();
  @Mixin ReceiverOptions receiver = new ReceiverOptions();
  @Mixin SourceOptions source = new SourceOptions();

  @Override
  public Integer call() throws IOException {
    Optional<Target> named = named();
    if (named.isEmpty()) {
      return findAndReceive();
    }
    Target target = receiver.tuned(named.get());
    ReceiverBuilder builder = receiver.builder(target);
    outputs.check(target);
    outputs.check(source.name, page);
    try (SampleSource samples = receiver.open(source, target.file())) {
      return new Reception(target, builder, outputs, page)
          .checkingSettings()
          .run(samples, new StatusLine(samples.info()), () -> Controls.of(samples));
    }
  }

  /** A stream such as {@code --eti} names its standard as well as {@code --waveform} does. */
  private Optional<Target> named() throws IOException {
    if (waveform.name == null) {
      waveform.name =
          outputs.packetStreams().keySet().stream()
              .flatMap(flag -> Standards.withStream(flag).stream())
              .map(KnownStandard::name)
              .findFirst()
              .orElse(null);
    }
    return waveform.name == null ? Optional.empty() : Optional.of(waveform.target());
  }

  private int findAndReceive() throws IOException {
    receiver.check();
    outputs.check(source.name, page);
    try (SampleSource samples = open()) {
      Optional<Stored> stored = Stored.in(samples, Failures::warn);
      if (stored.isPresent() && stored.get().certain()) {
        return receive(Choice.of(asFlagsSay(stored.get().target()), Stored.REASON), samples);
      } else if (stored.isEmpty() && !waveform.overrides.isEmpty()) {
        throw new IllegalArgumentException("--set needs --waveform, to say whose key it changes");
      }
      List<KnownStandard> standards = outputs.payload == null ? Standards.all() : List.of();
      Wishes wishes =
          new Wishes(
              stored.map(Stored::target).map(this::asFlagsSay),
              standards,
              receiver.offset(),
              receiver.swapIq);
      if (samples.info().live()) {
        Failures.note("No --waveform: listening to find out what the signal is");
      }
      try (Spool spool = new Spool(samples)) {
        return receive(Identifier.identify(spool, wishes, this::open), spool);
      }
    }
  }

  private Target asFlagsSay(Target stored) {
    if (stored.standard() != null && !waveform.overrides.isEmpty()) {
      throw WaveformOptions.setOnStandard(stored.name());
    }
    return receiver.tuned(stored.with(waveform.plainOverrides()));
  }

  private SampleSource open() throws IOException {
    return source.open(
        source.isRadio() ? OptionalDouble.of(RADIO_RATE_HZ) : OptionalDouble.empty());
  }

  private int receive(Choice choice, SampleSource samples) throws IOException {
    SampleSource origin = samples instanceof Spool spooled ? spooled.origin() : samples;
    StreamInfo stream = samples.info();
    Target target = choice.target().orElseGet(() -> Nothing.in(stream));
    ReceiverBuilder builder = receiver.builder(target);
    Reception reception = new Reception(target, builder, outputs, page).chosen(choice);
    if (choice.target().isPresent()) {
      Failures.note("Chose " + target.flags() + ": " + choice.reason());
      ReceiverOptions.warnIfRateIsAssumed(samples, target.file());
      outputs.check(target);
      reception.checkingSettings();
    } else if (receiver.durationSeconds == null
        && samples instanceof Spool spool
        && (outputs.record == null || stream.live())) {
      builder.durationSeconds(Math.max(1, spool.samples()) / builder.tuning(stream).sourceRateHz());
    }
    return reception.run(samples, new StatusLine(stream), () -> Controls.of(origin));
  }
}
