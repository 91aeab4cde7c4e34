package blocklock.receiver.identify;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.ReceiverBuilder;
import blocklock.receiver.standard.KnownStandard;
import blocklock.receiver.standard.PlainText;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is to be received, and where it lies: a waveform, or a standard with its outline as the
 * waveform. It holds all that a recording must store to be received again.
 *
 * @param standard null for a waveform
 * @param toml the waveform file's text; empty for a standard
 */
public record Target(
    WaveformFile file,
    @Nullable KnownStandard standard,
    String toml,
    List<String> overrides,
    OptionalDouble offsetHz,
    boolean swapIq) {
  public static Target of(String name, String toml, List<String> overrides) {
    return new Target(
        WaveformFiles.parse(name, toml, overrides),
        null,
        toml,
        overrides,
        OptionalDouble.empty(),
        false);
  }

  /** For a waveform that need not suit its receiver's methods. */
  public static Target toSend(String name, String toml, List<String> overrides) {
    return new Target(
        WaveformFiles.parseForSending(name, toml, overrides),
        null,
        toml,
        overrides,
        OptionalDouble.empty(),
        false);
  }

  public static Target of(KnownStandard standard) {
    WaveformFile outline =
        new WaveformFile(
            standard.name(),
            standard.description(),
            standard.outline(),
            ReceiverSettings.AUTO,
            null);
    return new Target(outline, standard, "", List.of(), OptionalDouble.empty(), false);
  }

  public String name() {
    return file.name();
  }

  public Target at(OptionalDouble offset, boolean swap) {
    return new Target(file, standard, toml, overrides, offset, swap);
  }

  /** A waveform with more keys set. */
  public Target with(List<String> more) {
    return more.isEmpty()
        ? this
        : of(name(), toml, Stream.concat(overrides.stream(), more.stream()).toList())
            .at(offsetHz, swapIq);
  }

  public ReceiverBuilder builder() {
    ReceiverBuilder builder =
        standard == null ? Receiver.of(file.waveform(), file.receiver()) : Receiver.of(standard);
    offsetHz.ifPresent(builder::offsetHz);
    return builder.swapIq(swapIq);
  }

  /** The flags that ask for it. */
  public String flags() {
    StringBuilder flags = new StringBuilder("--waveform " + name());
    overrides.forEach(override -> flags.append(" --set ").append(override));
    offsetHz.ifPresent(hertz -> flags.append(" --offset ").append(Math.round(hertz)));
    return PlainText.of(flags + (swapIq ? " --swap-iq" : ""));
  }
}
