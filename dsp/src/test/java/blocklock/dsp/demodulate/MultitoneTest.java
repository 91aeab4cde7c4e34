package blocklock.dsp.demodulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.demodulate.Link.Reception;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Impairments.Echo;
import blocklock.dsp.simulate.Modulator;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Multitone;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Pilot;
import blocklock.dsp.waveform.WaveformBuilder;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MultitoneTest {
  @Test
  void theTransmitterSendsEachBlockRepeatedUnderItsPulse() {
    Waveform waveform = multitone(32, 40, 0.25).build();
    var sent = new Transmission(waveform, Impairments.builder().build(), 1e6, 5, 1);
    Iq signal = sent.readAll();
    Iq expected = new Iq(signal.length());
    Iq body = new Iq(40);
    int[] labels = new int[sent.truth().symbolsPerBlock()];
    for (int block = 0; block < 5; block++) {
      sent.truth().labels(block, labels);
      new Modulator(waveform).modulate(block, labels, body);
      for (int m = -300; m < 340; m++) {
        double t = m / 40.0 - 0.5 + 1e-7;
        double pulse =
            (Math.sin(0.75 * Math.PI * t) + t * Math.cos(1.25 * Math.PI * t))
                / (Math.PI * t * (1 - t * t))
                * Math.sqrt(0.8);
        int at = (int) sent.truth().startSample(block) + m;
        expected.re[at] += (float) (pulse * body.re[Math.floorMod(m, 32)]);
        expected.im[at] += (float) (pulse * body.im[Math.floorMod(m, 32)]);
      }
    }
    assertThat(signal.re).containsExactly(expected.re, within(1e-4f));
    assertThat(signal.im).containsExactly(expected.im, within(1e-4f));
  }

  @ParameterizedTest
  @CsvSource({
    // size, period, rolloff, offset in carriers, ppm, ratio of the rates
    "32, 40, 0.25, 0.2, 0, 1",
    "32, 40, 0.25, -1.5, 80, 1",
    "64, 96, 0.5, -2.3, 60, 1.2",
    "48, 61, 0.15, 3.4, -40, 2.4",
    "64, 68, 0.0625, 0.4, 20, 1",
    "256, 512, 1, 5.1, 20, 1"
  })
  void isReceivedWithinADecibelOfTheIdeal(
      int size, int period, double rolloff, double offset, double ppm, double ratio) {
    Reception got =
        new Link(multitone(size, period, rolloff))
            .ratio(ratio)
            .with(link -> link.drawnTaps(4).cfoHz(offset * 1e6 / size).clockPpm(ppm).dc(0.1, 0))
            .run();
    assertThat(got.locks()).isOne();
    assertThat(got.missing()).isZero();
    assertThat(got.blocks).hasSize((int) got.sent);
    assertThat(got.lossDb()).isLessThan(1);
    assertThat(got.timingError()).isLessThan(1.5 * ratio);
    assertThat(got.last().clockPpm).isCloseTo(ppm, within(10.0));
  }

  /** A pulse that lay half a sample off, in a period of 20, would hold the MER under 29 dB. */
  @ParameterizedTest
  @CsvSource({"0.5, 0", "0.2, 100"})
  void thePulseFollowsAFractionalDelay(double delay, double ppm) {
    Link link = new Link(multitone(16, 20, 0.25).constellation(Constellation.QAM64)).snrDb(45);
    Reception got = link.with(each -> each.delay(delay).clockPpm(ppm).cfoHz(9e3)).run();
    assertThat(got.missing()).isZero();
    assertThat(got.errors.symbolErrorRate()).isZero();
    assertThat(got.merDb()).isGreaterThan(35);
  }

  /** The matched filter alone leaves the carrier in the notch under its own interference. */
  @Test
  void aCarrierInANotchGetsAFilterOfItsOwn() {
    Link link = new Link(multitone(32, 40, 0.25)).snrDb(36);
    Reception got = link.with(each -> each.echo(new Echo(2, 0.95, -67.5))).run();
    assertThat(got.missing()).isZero();
    assertThat(got.errors.symbolErrorRate()).isLessThan(0.002);
  }

  @Test
  void followsAMovingChannel() {
    Reception got =
        new Link(multitone(32, 40, 0.25))
            .snrDb(22)
            .with(link -> link.echo(new Echo(3, 0.5, 40)).dopplerHz(60).clockPpm(30))
            .run();
    assertThat(got.locks()).isOne();
    // On its way back to the start the lock may not yet know that the channel moves.
    assertThat(got.missing()).isLessThan(got.sent / 50);
    assertThat(got.merDb()).isGreaterThan(16);
  }

  @Test
  void burstsComeWholeAndNothingComesBetweenThem() {
    Link link = new Link(multitone(32, 40, 0.25)).snrDb(20);
    link.blocks = 1200;
    Reception got =
        link.with(each -> each.bursts(400, 20_011).leadSamples(9000).trailSamples(9000)).run();
    assertThat(got.locks()).isEqualTo(3);
    assertThat(got.missing()).isZero();
    assertThat(got.blocks).hasSize(1200);
    assertThat(got.errors.symbolErrorRate()).isZero();
  }

  private static WaveformBuilder multitone(int size, int period, double rolloff) {
    int edge = size * 13 / 32;
    List<Pilot> pilots =
        IntStream.iterate(1 - edge, k -> k <= edge, k -> k + 5)
            .filter(k -> k != 0)
            .mapToObj(k -> new Pilot(0, k, Integer.bitCount(k * k * 37) % 2 * 2 - 1, 0))
            .toList();
    return Waveform.builder(size, 0)
        .multitone(new Multitone(period, rolloff))
        .carriers(List.of(new CarrierRange(-edge, -1), new CarrierRange(1, edge)))
        .pilots(pilots);
  }
}
