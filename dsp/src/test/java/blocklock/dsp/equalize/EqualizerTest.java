package blocklock.dsp.equalize;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Scheme;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EqualizerTest {
  private static final int SIZE = 51;
  private final Random random = new Random(3);

  private record Measured(double gain, double error, double claimedVariance) {}

  @ParameterizedTest
  @EnumSource(names = {"ZF", "MMSE", "DFE"})
  void theOutputIsUnbiasedAndAsNoisyAsItSays(EqualizerMethod method) {
    Measured measured = measure(method);
    assertThat(measured.gain()).isCloseTo(1, within(0.02));
    assertThat(measured.error() / measured.claimedVariance()).isCloseTo(1, within(0.12));
  }

  @Test
  void inADeepFadeFeedbackBeatsMmseWhichBeatsZeroForcing() {
    double mmse = measure(EqualizerMethod.MMSE).error();
    assertThat(measure(EqualizerMethod.ZF).error()).isGreaterThan(1.5 * mmse);
    assertThat(measure(EqualizerMethod.DFE).error()).isLessThan(0.5 * mmse);
  }

  @Test
  void aDeadCarrierGivesZeroWithInfiniteVariance() {
    Equalizer equalizer =
        Equalizer.of(
            new BlockLayout(Waveform.builder(4, 1).scheme(Scheme.OFDM).build()),
            EqualizerMethod.ZF);
    equalizer.setChannel(new float[] {0, 4, 4, 4}, 0.1);
    Iq matched = new Iq(4);
    Arrays.fill(matched.re, 1, 4, 2.5f);
    Arrays.fill(matched.im, 1, 4, 2.5f);
    equalizer.equalize(matched, 0);
    Iq symbols = new Iq(4);
    float[] variances = new float[4];
    equalizer.symbols(symbols);
    equalizer.variances(variances);
    assertThat(symbols.re).containsExactly(new float[] {0.625f, 0.625f, 0, 0.625f}, within(1e-5f));
    assertThat(variances).containsExactly(0.025f, 0.025f, Float.POSITIVE_INFINITY, 0.025f);
  }

  @ParameterizedTest
  @EnumSource(Constellation.class)
  void softBitsAreTheMaxLogRatiosOfAnExhaustiveSearch(Constellation constellation) {
    int bits = constellation.bitsPerSymbol();
    Iq value = new Iq(1);
    Iq point = new Iq(1);
    float[] ratios = new float[bits];
    for (int trial = 0; trial < 200; trial++) {
      value.set(0, random.nextGaussian(), random.nextGaussian());
      SoftBits.compute(constellation, value, new float[] {0.5f}, 1, ratios);
      for (int bit = 0; bit < bits; bit++) {
        double[] nearest = {1e9, 1e9};
        for (int label = 0; label < 1 << bits; label++) {
          constellation.map(label, point, 0);
          point.set(0, point.re[0] - value.re[0], point.im[0] - value.im[0]);
          int side = label >> (bits - 1 - bit) & 1;
          nearest[side] = Math.min(nearest[side], point.power(0));
        }
        assertThat((double) ratios[bit]).isCloseTo((nearest[1] - nearest[0]) / 0.5, within(1e-4));
        int decided = constellation.decide(value.re[0], value.im[0]) >> (bits - 1 - bit) & 1;
        assertThat(decided).isEqualTo(ratios[bit] < 0 ? 1 : 0);
      }
    }
  }

  @Test
  void theGrayMapsAreThoseOfLte() {
    Iq point = new Iq(1);
    Constellation.QAM16.map(0b0110, point, 0);
    assertThat(new double[] {point.re[0] * Math.sqrt(10), point.im[0] * Math.sqrt(10)})
        .containsExactly(new double[] {3, -1}, within(1e-5));
    Constellation.QAM64.map(0b001110, point, 0);
    assertThat(new double[] {point.re[0] * Math.sqrt(42), point.im[0] * Math.sqrt(42)})
        .containsExactly(new double[] {7, 5}, within(1e-5));
  }

  /** QPSK through two nearly equal paths. */
  private Measured measure(EqualizerMethod method) {
    double noise = 0.03;
    Equalizer equalizer = Equalizer.of(new BlockLayout(Waveform.builder(SIZE, 4).build()), method);
    Fft fft = Fft.of(SIZE);
    float[] power = new float[SIZE];
    for (int bin = 0; bin < SIZE; bin++) {
      power[bin] = (float) (1 + 0.99 * Math.cos(2 * Math.PI * bin / SIZE));
    }
    equalizer.setChannel(power, noise);
    Iq sent = new Iq(SIZE);
    Iq matched = new Iq(SIZE);
    Iq received = new Iq(SIZE);
    float[] variances = new float[SIZE];
    double gain = 0;
    double error = 0;
    double claimed = 0;
    int count = 300 * SIZE;
    for (int block = 0; block < 300; block++) {
      for (int i = 0; i < SIZE; i++) {
        Constellation.QPSK.map(random.nextInt(4), sent, i);
      }
      fft.forward(sent, matched);
      for (int bin = 0; bin < SIZE; bin++) {
        double signal = power[bin] / Math.sqrt(SIZE);
        double spread = Math.sqrt(power[bin] * noise / 2);
        matched.set(
            bin,
            signal * matched.re[bin] + spread * random.nextGaussian(),
            signal * matched.im[bin] + spread * random.nextGaussian());
      }
      equalizer.equalize(matched, block);
      equalizer.symbols(received);
      equalizer.variances(variances);
      for (int i = 0; i < SIZE; i++) {
        gain += received.re[i] * sent.re[i] + received.im[i] * sent.im[i];
        error +=
            Math.pow(received.re[i] - sent.re[i], 2) + Math.pow(received.im[i] - sent.im[i], 2);
        claimed += variances[i];
      }
    }
    return new Measured(gain / count, error / count, claimed / count);
  }
}
