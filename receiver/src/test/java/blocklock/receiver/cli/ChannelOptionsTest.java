package blocklock.receiver.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Impairments.Echo;
import blocklock.dsp.simulate.Impairments.Tap;
import blocklock.dsp.simulate.Spans;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class ChannelOptionsTest {
  private static Impairments apply(Impairments defaults, String flags) {
    return CommandLine.populateCommand(new ChannelOptions(), flags.split(" ")).applyTo(defaults);
  }

  @Test
  void flagsReplaceOnlyTheirOwnDefaults() {
    var defaults = Impairments.builder().snrDb(15).drawnTaps(4).iqImbalance(1, 2).build();
    String flags = "--cfo -15k --iq-phase 5 --echo 7 --lose 5e4:75 --taps -1,j,1e-1-.5J,20i";
    assertThat(apply(defaults, flags))
        .isEqualTo(
            Impairments.builder()
                .snrDb(15)
                .cfoHz(-15e3)
                .iqImbalance(1, 5)
                .echo(new Echo(7, 0.5, 0))
                .lostSamples(Spans.once(50_000, 75))
                .taps(List.of(new Tap(-1, 0), new Tap(0, 1), new Tap(0.1, -0.5), new Tap(0, 20)))
                .build());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--taps 1,,2",
        "--taps 0,0",
        "--taps 1 --paths 2",
        "--dc 1+",
        "--echo 2.5",
        "--echo 0",
        "--echo 4294967297",
        "--lose 5",
        "--nan 0:9:9",
        "--bursts 3",
        "--gain-step 3",
        "--snr NaN",
        "--paths 2000000000"
      })
  void senselessValuesAreRefused(String flags) {
    assertThatIllegalArgumentException().isThrownBy(() -> apply(Impairments.NONE, flags));
  }
}
