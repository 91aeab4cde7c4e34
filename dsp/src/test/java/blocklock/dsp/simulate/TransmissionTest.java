package blocklock.dsp.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Impairments.Echo;
import blocklock.dsp.simulate.Impairments.Tap;
import blocklock.dsp.waveform.Waveform;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TransmissionTest {
  private static final Waveform PLAIN = Waveform.builder(16, 4).build();
  private static final Waveform SHAPED = Waveform.builder(16, 4).rolloff(0.25).build();
  private static final int BLOCKS = 2000;
  private static final Iq CLEAN = sent(Impairments.builder());

  private static Transmission start(ImpairmentsBuilder link) {
    return new Transmission(PLAIN, link.build(), 1e6, BLOCKS, 7);
  }

  private static Iq sent(ImpairmentsBuilder link) {
    return start(link).readAll();
  }

  private static Transmission withEverything(long blocks) {
    var link =
        Impairments.builder()
            .drawnTaps(3)
            .dopplerHz(50)
            .scatter(0.5)
            .snrDb(10)
            .cfoHz(3e3)
            .linewidthHz(20)
            .clockPpm(40)
            .iqImbalance(1, 2)
            .gainSteps(3, new Spans(10, 500, 1700))
            .bursts(40, 33)
            .lostSamples(new Spans(900, 1500, 5000));
    return new Transmission(SHAPED, link.build(), 2.4e6, blocks, 3);
  }

  /** The phase of a sample over that of the clean signal, in turns. */
  private static double turned(Iq y, int n) {
    return (Math.atan2(y.im[n], y.re[n]) - Math.atan2(CLEAN.im[n], CLEAN.re[n])) / (2 * Math.PI);
  }

  @Test
  void theSamplesDoNotDependOnTheSizesOfTheReads() {
    Iq whole = withEverything(500).readAll();
    Transmission again = withEverything(500);
    Iq piece = new Iq(3000);
    Iq joined = new Iq(whole.length());
    Random sizes = new Random(1);
    int at = 0;
    for (int n; (n = again.read(piece.re, piece.im, sizes.nextInt(3000))) >= 0; at += n) {
      piece.copyTo(0, joined, at, n);
    }
    assertThat(at).isEqualTo(again.sampleCount());
    assertThat(joined.re).isEqualTo(whole.re);
    assertThat(joined.im).isEqualTo(whole.im);
  }

  @Test
  void anEndlessStreamAllocatesNothing() {
    Transmission endless = withEverything(Transmission.ENDLESS);
    Iq piece = new Iq(4096);
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long least = Long.MAX_VALUE;
    // Vector code boxes until it is compiled, so the test waits for a clean round.
    for (int round = 0; round < 2000 && least > 0; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < 20; i++) {
        endless.read(piece.re, piece.im, piece.length());
      }
      least = threads.getCurrentThreadAllocatedBytes() - before;
    }
    assertThat(least).isZero();
  }

  @Test
  void aMatchedFilterAtTheTrueStartsFindsEverySymbolThroughPausesAndCuts() {
    var link =
        Impairments.builder()
            .clockPpm(300)
            .delay(0.37)
            .leadSamples(500)
            .trailSamples(100)
            .bursts(7, 13)
            .lostSamples(new Spans(9000, 75, 20_000));
    Transmission transmission = new Transmission(SHAPED, link.build(), 2.4e6, BLOCKS, 1);
    Iq y = transmission.readAll();
    Truth truth = transmission.truth();
    double spacing = truth.blockSpacing() / 20;
    Interpolator matched = Interpolator.rootRaisedCosine(spacing, 0.25, 12);
    ErrorCounter counter = new ErrorCounter(truth);
    Iq symbols = new Iq(16);
    double power = 0;
    for (int block = 0; block < BLOCKS; block++) {
      double start = truth.startSample(block);
      if (Math.abs(Math.IEEEremainder(start - 9000, 20_000 - 75)) > 100) {
        matched.read(y, start + 4 * spacing, spacing, symbols, 0, 16);
        counter.accept(start + 9, symbols);
        power += symbols.meanPower(0, 16);
      }
    }
    assertThat(counter.symbolErrors() + counter.strayBlocks()).isZero();
    assertThat(counter.missingBlocks()).isEqualTo(BLOCKS - counter.blocks()).isBetween(15L, 40L);
    assertThat(power / counter.blocks()).isCloseTo(1, within(0.01));
    assertThat(truth.blocksEndedBy(y.length())).isEqualTo(BLOCKS);
  }

  @Test
  void theCounterSeesWrongSymbolsAndRepeatedBlocks() {
    ErrorCounter counter = new ErrorCounter(start(Impairments.builder()).truth());
    Iq symbols = new Iq(16);
    CLEAN.copyTo(64, symbols, 0, 16);
    symbols.set(5, -symbols.re[5], -symbols.im[5]);
    counter.accept(60, symbols);
    counter.accept(61, symbols);
    counter.accept(1e6, symbols);
    assertThat(counter.symbolErrorRate()).isEqualTo(1.0 / 16);
    assertThat(counter.bitErrors()).isEqualTo(2);
    assertThat(counter.strayBlocks()).isEqualTo(2);
  }

  @Test
  void noiseGrowsWithOversamplingAndHasGaussianTails() {
    var link = Impairments.builder().snrDb(10).leadSamples(1_000_100).build();
    Iq y = new Transmission(PLAIN, link, 2.5e6, 1, 1).readAll();
    assertThat(y.meanPower(0, 1_000_000)).isCloseTo(0.25, within(0.001));
    long beyondFourSigma =
        IntStream.range(0, 1_000_000).filter(i -> Math.abs(y.re[i]) > 4 * Math.sqrt(0.125)).count();
    assertThat(beyondFourSigma).isBetween(40L, 90L);
  }

  @Test
  void theCarrierTurnsAndDriftsAsAsked() {
    Iq y = sent(Impairments.builder().cfoHz(-12_345).cfoDriftHzPerSecond(2e5));
    for (int n = 0; n < y.length(); n += 997) {
      double expected = -12_345e-6 * n + 1e-7 * n * (n - 1.0);
      assertThat(Math.IEEEremainder(turned(y, n) - expected, 1)).isCloseTo(0, within(1e-5));
    }
  }

  @Test
  void phaseNoiseIsARandomWalkOfTheGivenLinewidth() {
    Iq y = sent(Impairments.builder().linewidthHz(100));
    double sum = 0;
    for (int n = 10; n < y.length(); n += 10) {
      sum += Math.pow(2 * Math.PI * Math.IEEEremainder(turned(y, n) - turned(y, n - 10), 1), 2);
    }
    assertThat(sum / (y.length() - 10) / (2 * Math.PI * 100e-6)).isCloseTo(1, within(0.07));
  }

  @Test
  void fadingPathsAreThoseThatTheTruthTells() {
    var taps = List.of(new Tap(2, 0), new Tap(0, 0), new Tap(0, 1));
    Transmission transmission = start(Impairments.builder().taps(taps).dopplerHz(500).scatter(1));
    Iq y = transmission.readAll();
    double weakest = 1;
    double energy = 0;
    for (int block = 0; block < BLOCKS; block++) {
      Iq h = transmission.truth().taps(block);
      int n = 20 * block + 10;
      double re = 0;
      for (int k = 0; k < 3; k++) {
        re += h.re[k] * CLEAN.re[n - k] - h.im[k] * CLEAN.im[n - k];
      }
      assertThat((double) y.re[n]).isCloseTo(re, within(2e-3));
      weakest = Math.min(weakest, h.power(0));
      energy += 3 * h.meanPower(0, 3) / BLOCKS;
    }
    assertThat(weakest).isLessThan(0.01);
    assertThat(energy).isBetween(0.6, 1.4);
  }

  @Test
  void theRadiosFaultsComeInTheirOrder() {
    Iq y =
        sent(
            Impairments.builder()
                .iqImbalance(20 * Math.log10(2), 30)
                .gainSteps(-20, Spans.once(1000, 1100))
                .dc(0.5, 0)
                .amplitude(0.1)
                .clipLevel(0.15)
                .swapIq(true)
                .notANumber(Spans.once(2500, 2)));
    for (int n = 0; n < 2500; n++) {
      double gain = n >= 1000 && n < 2100 ? 0.01 : 0.1;
      double q = gain * (Math.sqrt(3) * CLEAN.im[n] + CLEAN.re[n]);
      assertThat((double) y.im[n]).isCloseTo(gain * CLEAN.re[n] + 0.05, within(1e-6));
      assertThat((double) y.re[n]).isCloseTo(Math.max(-0.15, Math.min(0.15, q)), within(1e-6));
    }
    assertThat(IntStream.range(0, y.length()).filter(n -> Float.isNaN(y.re[n])))
        .containsExactly(2500, 2501);
  }

  @Test
  void aNegativeDelayStartsInsideTheSignal() {
    Iq y = sent(Impairments.builder().delay(-47));
    assertThat(y.length()).isEqualTo(20 * BLOCKS - 47);
    assertThat(CLEAN.re).endsWith(y.re);
  }

  @Test
  void echoOffsetAndNoiseChangeWhileItRuns() {
    Transmission transmission = start(Impairments.builder());
    Iq y = new Iq(8000);
    transmission.read(y.re, y.im, 8000);
    transmission.setEcho(new Echo(300, 0.75, 180));
    transmission.read(y.re, y.im, 8000);
    assertThat((double) y.re[7999])
        .isCloseTo(0.8 * CLEAN.re[15_999] - 0.6 * CLEAN.re[15_699], within(1e-6));
    transmission.setEcho(Echo.NONE);
    transmission.setCfoHz(250e3);
    transmission.read(y.re, y.im, 8000);
    Iq shifted = new Iq(24_000);
    y.copyTo(0, shifted, 16_000, 8000);
    double step = turned(shifted, 23_999) - turned(shifted, 23_998);
    assertThat(Math.IEEEremainder(step, 1)).isCloseTo(0.25, within(1e-5));
    transmission.setSnrDb(0);
    transmission.read(y.re, y.im, 8000);
    assertThat(y.meanPower(2000, 6000)).isCloseTo(2, within(0.1));
  }

  @Test
  void impossibleLinksAreRefusedWithTheRange() {
    assertThatThrownBy(() -> Impairments.builder().scatter(Double.NaN).build())
        .hasMessageContaining("from 0 to 1");
    assertThatThrownBy(() -> new Transmission(PLAIN, Impairments.NONE, 10, 1, 1))
        .hasMessageContaining("sample rate must be from 15625");
  }
}
