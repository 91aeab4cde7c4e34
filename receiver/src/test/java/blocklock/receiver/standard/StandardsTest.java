package blocklock.receiver.standard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

import blocklock.config.WaveformFiles;
import blocklock.dsp.standard.PacketSink;
import blocklock.hw.StreamInfo;
import blocklock.receiver.pipeline.Receiver;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StandardsTest {
  @Test
  void everyStandardAnswersToItsNamesHoweverTheyAreSpelled() {
    for (KnownStandard standard : Standards.all()) {
      assertThat(standard.factory().apply(PacketSink.NONE).name()).isEqualTo(standard.name());
      Stream.concat(Stream.of(standard.name()), standard.aliases().stream())
          .map(name -> name.toUpperCase(Locale.ROOT).replaceFirst("(.)$", "-$1"))
          .forEach(
              name ->
                  assertThat(Standards.named(name).map(KnownStandard::name))
                      .contains(standard.name()));
    }
    assertThat(WaveformFiles.builtInNames()).allMatch(name -> Standards.named(name).isEmpty());
    assertThat(Standards.named("./lte")).isEmpty();
  }

  @Test
  void everyStandardCanBeWarmedUpOnItsOutline() {
    for (KnownStandard standard : Standards.all()) {
      StreamInfo radio =
          new StreamInfo(
              "radio",
              OptionalDouble.of(standard.outline().rate()),
              OptionalDouble.empty(),
              0,
              OptionalLong.empty(),
              true,
              false,
              true);
      assertThatNoException().isThrownBy(() -> Receiver.of(standard).warmUp(radio, () -> true));
    }
  }
}
