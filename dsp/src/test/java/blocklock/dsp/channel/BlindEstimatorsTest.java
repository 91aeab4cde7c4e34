package blocklock.dsp.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.subspace.ShortLink;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.PeriodicModulation;
import blocklock.dsp.waveform.Waveform.Pilot;
import blocklock.dsp.waveform.Waveform.SuperimposedTraining;
import blocklock.dsp.waveform.WaveformBuilder;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class BlindEstimatorsTest {
  private static final int START = 7;
  private final Random random = new Random(3);

  @ParameterizedTest
  @CsvSource({
    "CP, 32, 8, 0, Infinity, 3000, -32",
    "CP, 32, 8, 29, 5, 3000, -29",
    "ZP, 32, 8, 0, Infinity, 3000, -32",
    "ZP, 32, 8, 30, Infinity, 3000, -32",
    "CP, 16, 12, 3, Infinity, 6000, -27",
    "CP, 1024, 128, 0, Infinity, 50, -18"
  })
  void periodicModulationFindsAChannelAsLongAsTheGuard(
      Guard guard, int size, int length, int peak, double limit, int blocks, double boundDb) {
    Waveform waveform =
        withPilot(size, length, guard)
            .periodicModulation(new PeriodicModulation(0.8, peak, limit))
            .build();
    var link = new ShortLink(waveform, ShortLink.rayleigh(length + 1, random), 10);
    double nmse = nmse(new PeriodicModulationEstimator(waveform), link, blocks);
    assertThat(10 * Math.log10(nmse)).isLessThan(boundDb);
  }

  @ParameterizedTest
  @CsvSource({"ZP,1", "ZP,2", "ZP,16", "ZP,0", "CP,1", "CP,2", "CP,32", "CP,0"})
  void theSubspaceEstimateIsExactFromTheFewestBlocksWithoutNoise(Guard guard, int q) {
    Waveform waveform = withPilot(16, 4, guard).build();
    var estimator = new SubspaceEstimator(waveform, q);
    for (int taps : new int[] {5, 3}) {
      var link = new ShortLink(waveform, ShortLink.rayleigh(taps, random), ShortLink.NOISELESS);
      assertThat(nmse(estimator, link, estimator.minimumBlocks())).isLessThan(1e-7);
    }
  }

  @ParameterizedTest
  @EnumSource
  void theSubspaceEstimateHasNoBiasAtLowSnr(Guard guard) {
    Waveform waveform = withPilot(16, 4, guard).build();
    var link = new ShortLink(waveform, ShortLink.withZeros(1.2, 0, -0.9, 0, 0, 0.7, 0, -0.7), 5);
    assertThat(nmse(new SubspaceEstimator(waveform, 0), link, 8000)).isLessThan(1e-3);
  }

  @ParameterizedTest
  @CsvSource({"CP, 0.3", "ZP, 0"})
  void ddstGivesTheChannelAtItsOwnScaleAndTheDc(Guard guard, float dc) {
    Waveform waveform =
        Waveform.builder(64, 5)
            .guard(guard)
            .superimposedTraining(new SuperimposedTraining(8, 0.2, 3))
            .build();
    var link = new ShortLink(waveform, ShortLink.rayleigh(3, random), ShortLink.NOISELESS);
    Iq samples = link.receive(4, START, random);
    for (int i = 0; i < samples.length(); i++) {
      samples.set(i, samples.re[i] + dc, samples.im[i] - dc / 2);
    }
    Iq taps = ShortLink.rayleigh(6, random);
    var estimator = new DdstEstimator(waveform);
    estimator.estimate(samples, START, 3, taps);
    Iq expected = new Iq(6);
    link.taps().copyTo(0, expected, 0, 3);
    assertThat(taps.re).containsExactly(expected.re, within(1e-5f));
    assertThat(taps.im).containsExactly(expected.im, within(1e-5f));
    assertThat(estimator.dcRe()).isCloseTo(dc, within(1e-5));
    assertThat(estimator.dcIm()).isCloseTo(-dc / 2, within(1e-5));
  }

  private static WaveformBuilder withPilot(int size, int length, Guard guard) {
    return Waveform.builder(size, length)
        .guard(guard)
        .pilots(List.of(new Pilot(0, size / 2, 1, 0)));
  }

  private double nmse(BlindEstimator estimator, ShortLink link, int blocks) {
    Iq taps = new Iq(link.waveform().guardLengths().get(0) + 1);
    estimator.estimate(link.receive(blocks + 1, START, random), START, blocks, taps);
    return link.nmse(taps);
  }
}
