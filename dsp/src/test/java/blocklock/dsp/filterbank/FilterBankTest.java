package blocklock.dsp.filterbank;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.filterbank.FilterBankSynchronizer.Criterion;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.GaussianNoise;
import blocklock.dsp.simulate.Modulator;
import blocklock.dsp.sync.CpCorrelator;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.Scheme;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class FilterBankTest {
  private static final Iq SINGLE_PATH = taps(1);
  private final Random random = new Random(8);

  @ParameterizedTest
  @EnumSource
  void theModelGivesTheTransmittersOfdm(Guard guard) {
    Iq source = qpsk(3 * 8);
    FilterBank bank = guard == Guard.CP ? FilterBank.cpOfdm(8, 3) : FilterBank.zpOfdm(8, 3);
    Iq signal = bank.modulate(source, 0, 0, 0);
    // The transmitter takes the lowest carrier first, and gives the body alone unit power.
    Iq third = new Iq(8);
    source.copyTo(20, third, 0, 4);
    source.copyTo(16, third, 4, 4);
    Iq block = new Iq(11);
    new Modulator(Waveform.builder(8, 3).scheme(Scheme.OFDM).guard(guard).build())
        .modulate(2, third, block);
    float scale = guard == Guard.CP ? 1 : (float) Math.sqrt(11 / 8.0);
    for (int i = 0; i < 11; i++) {
      assertThat(signal.re[22 + i]).isCloseTo(scale * block.re[i], within(1e-5f));
      assertThat(signal.im[22 + i]).isCloseTo(scale * block.im[i], within(1e-5f));
    }
  }

  @Test
  void discreteMultitoneIsReal() {
    Iq signal = FilterBank.cpDmt(8, 2).modulate(qpsk(400), 0, 0, 0);
    assertThat(signal.im).containsExactly(new float[500], within(1e-5f));
    assertThat(signal.meanPower(0, 500)).isCloseTo(7 / 8.0, within(0.1));
  }

  @Test
  void offsetQamAndWaveletsSendASymbolsPartsApart() {
    Iq one = new Iq(4);
    one.set(0, 3, 2);
    double[] impulse = {1};
    Iq offset = FilterBank.oqam(4, impulse).modulate(one, 0, 0, 0);
    assertThat(offset.im[2] / offset.re[0]).isCloseTo(2 / 3f, within(1e-6f));
    assertThat(offset.im[0]).isZero();
    // Carrier 1 of 8 turns the imaginary part by a quarter in two samples.
    Iq wavelet = FilterBank.dwmt(4, new double[] {1, 0, 1}).modulate(one, 0, 0, 0);
    assertThat(wavelet.re[2] / wavelet.re[0]).isCloseTo(1 / 3f, within(1e-6f));
  }

  @ParameterizedTest
  @CsvSource({"CML, 1", "UML, 2"})
  void theGeneralCostIsTheClosedFormOnCpOfdm(Criterion criterion, int weight) {
    FilterBank bank = FilterBank.cpOfdm(8, 3);
    int symbols = 6;
    int window = symbols * 11 + 8;
    var general = new FilterBankSynchronizer(bank, criterion, SINGLE_PATH, window, 0.6);
    var closed =
        new CpCorrelator(
            Waveform.builder(8, 3).build(), CpCorrelator.Criterion.valueOf(criterion.name()));
    for (int trial = 0; trial < 5; trial++) {
      Iq samples = received(bank, 8, window, random.nextInt(11), 0.21, 5);
      assertThat(general.estimate(samples, window)).isEqualTo(closed.estimate(samples, window));
      assertThat(general.offsetCarriers()).isCloseTo(closed.offsetCarriers(), within(1e-5));
      for (int delay = 1; delay < 11; delay++) {
        assertThat(general.cost()[delay] - general.cost()[0])
            .isCloseTo(weight * symbols * (closed.cost()[delay] - closed.cost()[0]), within(1e-3f));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"CML, 6, 20, 40, 0.005", "UML, 6, 0, 2000, 0.01", "UML, 4, 10, 4000, 0.05"})
  void findsTheTimingAndCarrierOffsetOfFilteredMultitone(
      Criterion criterion, int period, double snrDb, int symbols, double tolerance) {
    double[] pulse = lowPass(period, 4);
    FilterBank bank = period == 4 ? FilterBank.fmt(4, pulse) : FilterBank.of(4, 4, period, pulse);
    var sync = new FilterBankSynchronizer(bank, criterion, SINGLE_PATH, 14 * period, 0.5);
    for (int delay = 0; delay < period; delay++) {
      double offset = random.nextDouble(-0.4, 0.4);
      Iq samples = received(bank, 4, symbols * period, delay, offset, snrDb);
      assertThat(sync.estimate(samples, samples.length())).isEqualTo(delay);
      assertThat(sync.offsetCarriers()).isCloseTo(offset, within(tolerance));
    }
  }

  @Test
  void cmlFindsTheFirstPathOfAKnownChannel() {
    FilterBank bank = FilterBank.cpOfdm(8, 3);
    Iq direct = received(bank, 8, 201, 5, 0, 40);
    Iq samples = new Iq(200);
    for (int i = 0; i < 200; i++) {
      samples.set(i, direct.re[i + 1] / 2 + direct.re[i], direct.im[i + 1] / 2 + direct.im[i]);
    }
    var sync = new FilterBankSynchronizer(bank, Criterion.CML, taps(0.5, 1), 52, 0.5);
    assertThat(sync.estimate(samples, 200)).isEqualTo(4);
  }

  @Test
  void cmlRefusesAFormatWithNoRedundancy() {
    FilterBank bank = FilterBank.fmt(4, lowPass(4, 4));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new FilterBankSynchronizer(bank, Criterion.CML, SINGLE_PATH, 40, 0.5))
        .withMessageContaining("use UML");
  }

  /** A stretch from the middle of a signal. */
  private Iq received(
      FilterBank bank, int carriers, int count, int delay, double offset, double snrDb) {
    int period = bank.symbolPeriod();
    Iq signal = bank.modulate(qpsk((count / period + 8) * carriers), delay, offset, 1);
    Iq samples = new Iq(count);
    signal.copyTo(5 * period, samples, 0, count);
    new GaussianNoise(random.nextLong()).add(samples, Math.pow(10, -snrDb / 10));
    return samples;
  }

  private Iq qpsk(int count) {
    Iq symbols = new Iq(count);
    for (int i = 0; i < count; i++) {
      Constellation.QPSK.map(random.nextInt(4), symbols, i);
    }
    return symbols;
  }

  /** A sinc under a cosine window. */
  private static double[] lowPass(int period, int symbols) {
    return IntStream.range(0, period * symbols)
        .mapToDouble(i -> Math.PI * ((i + 0.5) / period - symbols / 2.0))
        .map(x -> Math.sin(x) / x * Math.cos(x / symbols))
        .toArray();
  }

  private static Iq taps(double... gains) {
    Iq taps = new Iq(gains.length);
    for (int k = 0; k < gains.length; k++) {
      taps.set(k, gains[k], 0);
    }
    return taps;
  }
}
