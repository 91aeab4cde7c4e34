package blocklock.receiver.page;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.config.WaveformFiles;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.StreamInfo;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.transmit.RoughLink;
import blocklock.receiver.transmit.SimulatedSource;
import java.util.List;
import org.junit.jupiter.api.Test;

class DiagnosisTest {
  private static final double RATE_HZ = 2e6;

  private static Waveform ofdm(int size, int guard) {
    return WaveformFiles.parse(
            "ofdm",
            WaveformFiles.builtInText("ofdm-cp"),
            List.of("block_size=" + size, "guard_length=" + guard))
        .waveform();
  }

  private static String hint(Waveform sent, double snrDb, double cfoHz) {
    return hint(
        sent, ofdm(64, 16), Impairments.builder().snrDb(snrDb).cfoHz(cfoHz).build(), RATE_HZ, 1);
  }

  private static String hint(
      Waveform sent, Waveform expected, Impairments link, double rateHz, long seed) {
    Transmission transmission = new Transmission(sent, link, rateHz, 600, seed);
    StreamInfo stream = new SimulatedSource(transmission).info();
    return new Diagnosis(Receiver.of(expected, ReceiverSettings.AUTO), stream)
        .of(transmission.readAll());
  }

  @Test
  void theDemoInDeepNoiseIsGivenNoOffsetOrSizeThatItDoesNotHave() {
    Waveform waveform = WaveformFiles.builtIn("sc-link").waveform();
    double rateHz = RoughLink.rateHz(waveform);
    Impairments link = RoughLink.of(waveform, rateHz).toBuilder().leadSamples(0).snrDb(-3).build();
    for (int seed = 1; seed <= 2; seed++) {
      assertThat(hint(waveform, waveform, link, rateHz, seed))
          .doesNotContain("lies about", "Another block size");
    }
  }

  @Test
  void noiseIsNoSignal() {
    assertThat(hint(ofdm(64, 16), -60, 0)).startsWith("No signal");
  }

  @Test
  void anotherBlockSizeIsGivenInTheWaveformsSamples() {
    assertThat(hint(ofdm(128, 32), 20, 0))
        .contains("blocks of 128 samples with a prefix of 32", "has 64 with a prefix of 16");
  }

  @Test
  void theRightGuardLeavesTheSymbolsToBlame() {
    assertThat(hint(ofdm(64, 16), 20, 0)).contains("the symbols cannot be read");
  }

  @Test
  void aSignalOutOfReachIsPointedTo() {
    assertThat(hint(ofdm(64, 16), 20, 300e3)).containsPattern("about (29|30|31)\\d(\\.\\d)? kHz");
  }
}
