package blocklock.receiver.cli;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.config.WaveformFiles;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.hw.SampleSource;
import blocklock.receiver.identify.Target;
import blocklock.receiver.pipeline.PacedSource;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.transmit.SimulatedSource;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class NoSignalTest {
  private static final Target TARGET =
      Target.of("sc-pm", WaveformFiles.builtInText("sc-pm"), List.of("rate=2e4"));

  /** Two seconds of noise from a live source that claims 20 kS/s. */
  private static String explained(double deliveredHz) throws IOException {
    Impairments link = Impairments.builder().snrDb(-60).build();
    SampleSource noise =
        new SimulatedSource(
            new Transmission(TARGET.file().waveform(), link, 2e4, Transmission.ENDLESS, 1));
    SampleSource radio = new PacedSource(noise, deliveredHz, true);
    Receiver receiver = TARGET.builder().durationSeconds(2 * deliveredHz / 2e4).build(radio);
    receiver.run();
    return NoSignal.explain(TARGET, radio.info(), receiver, "");
  }

  @Test
  void aRadiosSilenceSpeaksOfTheRadio() throws IOException {
    assertThat(explained(2e4))
        .contains("frequency", "gain", "antenna")
        .doesNotContain("--format", "delivers");
  }

  @Test
  void anotherRateThanTheClaimedOneIsNamed() throws IOException {
    assertThat(explained(3.5e4))
        .containsPattern("delivers about 3[3-6][.\\d]* kS/s and not the 20 kS/s");
  }
}
