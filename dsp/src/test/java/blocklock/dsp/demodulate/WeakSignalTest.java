package blocklock.dsp.demodulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.demodulate.Link.Reception;
import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Signals whose decisions are too poor to lock on. */
class WeakSignalTest {
  private static Link link(String family) {
    Link link =
        new Link(
            switch (family) {
              case "modulated" -> Waveforms.modulated(64, 16);
              case "padded" -> Waveforms.plain(16, 4).guard(Waveform.Guard.ZP);
              case "prefixed" -> Waveforms.plain(16, 4);
              case "16qam" -> Waveforms.modulated(64, 16).constellation(Constellation.QAM16);
              case "trained" -> Waveforms.trained(399, 3, 19, 3);
              case "scattered" -> Waveforms.scattered(1024, 128);
              case "differential" -> Waveforms.differential(256, 64, 0);
              default -> Waveforms.fourPilots();
            });
    link.settings = ReceiverSettings.AUTO;
    link.blocks = (link.waveform.blockSize() == 16 ? 40_000 : 110_000) / link.waveform.blockSize();
    return link.with(air -> air.drawnTaps(3).cfoHz(2000));
  }

  @ParameterizedTest
  @ValueSource(strings = {"modulated", "padded", "prefixed", "16qam", "trained", "ofdm"})
  void aLockHoldsWhereTheIdealReceiverHasThirtyPercentErrors(String family) {
    Link link = link(family);
    link.errorRate = 0.3;
    Reception reception = link.run();
    assertThat(reception.missing()).isLessThan(link.blocks / 100 + 1);
    assertThat(reception.lossDb()).isLessThan(1);
  }

  @ParameterizedTest
  @CsvSource({
    "modulated, 0",
    "prefixed, 0",
    "padded, 0",
    "ofdm, 0",
    "scattered, 0",
    "differential, 0",
    "modulated, 8",
    "ofdm, 25",
    "scattered, 25",
    "differential, 25"
  })
  void theSnrIsRightWhereTheModulationErrorRatioFlatters(String family, double snrDb) {
    Link link = link(family);
    Reception reception = link.snrDb(snrDb).run();
    Iq response = new Iq(link.waveform.blockSize());
    Iq taps = reception.truth.taps(0);
    taps.copyTo(0, response, 0, taps.length());
    Fft.of(response.length()).forward(response, response);
    double gain =
        Arrays.stream(FramePlan.of(link.waveform).used())
            .mapToDouble(response::power)
            .average()
            .orElseThrow();
    assertThat(reception.report.snrDb()).isCloseTo(snrDb + 10 * Math.log10(gain), within(1.0));
  }

  @Test
  void aCleanSignalOfAnotherConstellationIsNotTakenForAWeakOne() {
    Link link = new Link(Waveforms.modulated(64, 16).constellation(Constellation.QAM256)).snrDb(35);
    link.expected = link.waveform.toBuilder().constellation(Constellation.QAM16).build();
    link.blocks = 700;
    assertThat(link.run().blocks).isEmpty();
  }
}
