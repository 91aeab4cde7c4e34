package blocklock.dsp.demodulate;

import static blocklock.dsp.demodulate.Waveforms.ofdm;
import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.demodulate.Link.Reception;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** A still, clean channel is learnt from few blocks, which must not cost the lock when it stirs. */
class RestingTest {
  /** An echo that grows over {@code rise} samples from {@code from} on, and turns as it does. */
  private static UnaryOperator<Iq> newEcho(int from, int rise, int delay, double turnsASample) {
    return samples -> {
      Phasor phasor = new Phasor();
      Iq echo = new Iq(1);
      for (int n = samples.length() - 1; n >= from; n--) {
        phasor.set(turnsASample * (n - from)).turn(samples, n - delay, echo, 0);
        double gain = 0.6 * Math.min(1, (double) (n - from) / rise);
        samples.set(n, samples.re[n] + gain * echo.re[0], samples.im[n] + gain * echo.im[0]);
      }
      return samples;
    };
  }

  private static double worstMerDb(Reception reception, int run) {
    double worst = 0;
    for (int i = 0; i + run <= reception.blocks.size(); i += run) {
      var blocks = reception.blocks.subList(i, i + run);
      worst = Math.max(worst, blocks.stream().mapToDouble(b -> b.error).average().orElseThrow());
    }
    return -10 * Math.log10(worst);
  }

  @Test
  void decisionsWakeToAnEchoThatAppearsAfterThousandsOfStillBlocks() {
    Link link = new Link(ofdm(64, 16, 13, 1)).snrDb(28);
    link.blocks = 6000;
    link.meddling = newEcho(80 * 4000, 80 * 300, 5, 1e-6);
    Reception reception = link.run();
    assertThat(reception.locks()).isOne();
    assertThat(reception.missing()).isZero();
    assertThat(reception.errors.symbolErrors()).isZero();
    assertThat(worstMerDb(reception, 20)).isGreaterThan(18);
  }

  @Test
  void scatteredPilotsDoTheSame() {
    Link link = new Link(ofdm(1024, 64, 4, 2)).snrDb(28);
    link.blocks = 1000;
    link.meddling = newEcho(1088 * 600, 1088 * 100, 50, 1e-6);
    Reception reception = link.run();
    assertThat(reception.report.lookAheadSeconds()).isPositive();
    assertThat(reception.locks()).isOne();
    assertThat(reception.missing()).isZero();
    assertThat(worstMerDb(reception, 4)).isGreaterThan(18);
  }
}
