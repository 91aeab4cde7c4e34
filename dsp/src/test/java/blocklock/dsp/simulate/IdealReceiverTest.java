package blocklock.dsp.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import blocklock.dsp.simulate.Impairments.Echo;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.Scheme;
import blocklock.dsp.waveform.Waveform.SuperimposedTraining;
import blocklock.dsp.waveform.WaveformBuilder;
import org.junit.jupiter.api.Test;

class IdealReceiverTest {
  /** 2 Q(x) - Q(x)^2 at x^2 = 10^0.7. */
  private static final double QPSK_AT_7_DB = 0.02502;

  private static IdealReceiver ideal(WaveformBuilder waveform, Impairments link) {
    var transmission = new Transmission(waveform.build(), link, 1e6, Transmission.ENDLESS, 1);
    return new IdealReceiver(transmission.truth(), 10, 2000);
  }

  private static WaveformBuilder plain() {
    return Waveform.builder(64, 16);
  }

  @Test
  void onOnePathItMeetsTheTextbook() {
    for (var waveform :
        new WaveformBuilder[] {plain(), plain().guard(Guard.ZP), plain().scheme(Scheme.OFDM)}) {
      assertThat(ideal(waveform, Impairments.NONE).symbolErrorRate(7))
          .isCloseTo(QPSK_AT_7_DB, withinPercentage(6));
    }
  }

  @Test
  void overlapAddCostsThePaddingsNoise() {
    var padded = ideal(plain().scheme(Scheme.OFDM).guard(Guard.ZP), Impairments.NONE);
    assertThat(padded.snrDbFor(QPSK_AT_7_DB)).isCloseTo(7 + 10 * Math.log10(1.25), within(0.1));
  }

  @Test
  void differentialBpskErrsWithHalfOfExpMinusSnr() {
    var waveform = plain().scheme(Scheme.OFDM).differential(true).constellation(Constellation.BPSK);
    assertThat(ideal(waveform, Impairments.NONE).symbolErrorRate(5))
        .isCloseTo(Math.exp(-Math.sqrt(10)) / 2, withinPercentage(8));
  }

  @Test
  void anEchoCostsWhatTheMmseFormulaSays() {
    // With paths of 0.8 and 0.6, 1 / (1 + SINR) is the mean of 1 / (1 + SNR (1 + 0.96 cos w)).
    double sinr = Math.sqrt(Math.pow(1 + 10, 2) - Math.pow(0.96 * 10, 2)) - 1;
    double onOnePath = ideal(plain(), Impairments.NONE).symbolErrorRate(10 * Math.log10(sinr));
    var link = Impairments.builder().echo(new Echo(1, 0.75, 40)).build();
    assertThat(ideal(plain(), link).symbolErrorRate(10)).isCloseTo(onOnePath, withinPercentage(10));
  }

  @Test
  void decisionsRestoreWhatTrainingTookFromTheData() {
    var waveform = plain().superimposedTraining(new SuperimposedTraining(4, 0.2, 1));
    // Left distorted, the data would have an SINR of 7.7 dB and an error rate near 0.015.
    assertThat(ideal(waveform, Impairments.NONE).symbolErrorRate(11)).isBetween(0.001, 0.004);
  }
}
