package blocklock.dsp.demodulate;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.demodulate.Link.Reception;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.WaveformBuilder;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What interference does to the whole chain. The links' amplitude is 0.1. */
class InterferedLinkTest {
  static List<WaveformBuilder> families() {
    return List.of(
        Waveforms.modulated(32, 8),
        Waveforms.plain(16, 4).guard(Guard.ZP),
        Waveforms.trained(399, 3, 19, 3),
        Waveforms.ofdm(64, 16, 13, 1),
        Waveforms.ofdm(512, 64, 12, 4),
        Waveforms.differential(256, 64, 20));
  }

  static List<WaveformBuilder> manyCarriers() {
    return List.of(Waveforms.ofdm(512, 64, 12, 4), Waveforms.differential(512, 64, 0));
  }

  private static Link link(WaveformBuilder waveform, Consumer<Iq> spoil) {
    Link link = new Link(waveform).snrDb(22);
    link.blocks = Math.max(80, 30_000 / link.waveform.blockSize());
    link.options = new Demodulator.Options(null, true, (step, nanos) -> {});
    link.meddling =
        samples -> {
          spoil.accept(samples);
          return samples;
        };
    return link;
  }

  private static void add(Iq samples, int index, double amplitude, double radians) {
    samples.re[index] += (float) (amplitude * Math.cos(radians));
    samples.im[index] += (float) (amplitude * Math.sin(radians));
  }

  private static double meanVariance(Block block, int from, int to) {
    return IntStream.range(from, to).mapToDouble(i -> block.variances[i]).average().orElseThrow();
  }

  @ParameterizedTest
  @MethodSource("families")
  void aToneAsStrongAsTheSignalAndWildSamplesCostNextToNothing(WaveformBuilder waveform) {
    Reception reception =
        link(
                waveform,
                samples -> {
                  for (int i = 0; i < samples.length(); i++) {
                    add(samples, i, 0.1, 0.861 * i);
                  }
                  samples.set(2000, 1e12, 0);
                  samples.set(20_000, -3e3, 1e3);
                })
            .run();
    assertThat(reception.locks()).isEqualTo(1);
    assertThat(reception.missing()).isLessThanOrEqualTo(2);
    assertThat(reception.errors.symbolErrorRate()).isLessThan(0.004);
    assertThat(reception.merDb()).isGreaterThan(14);
  }

  @ParameterizedTest
  @MethodSource("families")
  void theChainRecoversFromWildSamplesThatAreTooManyToBlank(WaveformBuilder waveform) {
    Random random = new Random(1);
    Reception reception =
        link(
                waveform,
                samples -> {
                  for (int i = 12_000; i < 15_000; i++) {
                    samples.set(i, 1e4 * random.nextGaussian(), 1e4 * random.nextGaussian());
                  }
                })
            .run();
    assertThat(reception.locks()).isLessThanOrEqualTo(2);
    assertThat(reception.merDb()).isGreaterThan(0);
    int period = waveform.build().blockSize() + waveform.build().guardLengths().get(0);
    assertThat(reception.blocks.stream().filter(block -> block.startSample > 18_000))
        .hasSizeGreaterThan((int) (0.9 * (reception.sent - 18_000 / period)))
        .allMatch(block -> block.merDb() > 12);
  }

  @ParameterizedTest
  @ValueSource(ints = {180, -180})
  void theWindowMovesToWhereAnEchoPastThePrefixInterferesLeast(int delay) {
    Link link =
        link(
            Waveforms.differential(512, 128, 0),
            samples -> {
              float[] re = samples.re.clone();
              float[] im = samples.im.clone();
              for (int i = 180; i < samples.length() - 180; i++) {
                samples.set(i, re[i] + 0.4 * re[i - delay], im[i] + 0.4 * im[i - delay]);
              }
            });
    // The echo lets in 52 samples of another block at best, and 116 from the prefix's middle.
    // With the noise, that makes products of 11.8 dB and 9.2 dB.
    assertThat(link.run().merDb()).isGreaterThan(10.3);
  }

  @ParameterizedTest
  @MethodSource("manyCarriers")
  void carriersUnderANarrowSignalGetALargerVariance(WaveformBuilder waveform) {
    Random random = new Random(2);
    Link link =
        link(
            waveform,
            samples -> {
              // A carrier that wanders over some ten of the signal's is no tone.
              double offset = 0;
              double radians = 0;
              for (int i = 0; i < samples.length(); i++) {
                offset = 0.98 * offset + 0.007 * random.nextGaussian();
                radians += 2 * Math.PI * 104 / 512 + offset;
                add(samples, i, 0.015, radians);
              }
            });
    Block last = link.run().last();
    int hit = last.count * 3 / 4;
    assertThat(meanVariance(last, hit - 3, hit + 3))
        .isGreaterThan(10 * meanVariance(last, 0, last.count / 4));
    assertThat(meanVariance(last, 0, last.count / 4)).isLessThan(0.06);
  }

  @ParameterizedTest
  @MethodSource("families")
  void aBlockWithABlankedImpulseGetsALargerVariance(WaveformBuilder waveform) {
    int size = waveform.build().blockSize();
    Reception reception =
        link(
                waveform,
                samples -> {
                  for (int i = 20_200; i < 20_200 + size / 2; i++) {
                    add(samples, i, 2, i * (double) i);
                  }
                })
            .run();
    double[] variances =
        reception.blocks.stream().mapToDouble(b -> meanVariance(b, 0, b.count)).toArray();
    double hit =
        reception.blocks.stream()
            .filter(block -> Math.abs(block.startSample - 20_200) < 1.3 * size)
            .mapToDouble(block -> meanVariance(block, 0, block.count))
            .max()
            .orElseThrow();
    Arrays.sort(variances);
    assertThat(reception.locks()).isEqualTo(1);
    assertThat(hit).isGreaterThan(5 * variances[variances.length * 95 / 100]);
  }
}
