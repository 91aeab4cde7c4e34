package blocklock.dsp.acquire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import blocklock.dsp.acquire.FewBlockEstimator.Stretch;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.PeriodicModulation;
import blocklock.dsp.waveform.Waveform.Pilot;
import blocklock.dsp.waveform.Waveform.Scheme;
import blocklock.dsp.waveform.WaveformBuilder;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class FewBlockEstimatorTest {
  private static final int TRIALS = 12;

  /** A quarter turn or a shift gives about 2. */
  private static final double RIGHT = 0.1;

  private static WaveformBuilder prefixed(int size, int guard) {
    return Waveform.builder(size, guard).pilots(List.of(new Pilot(0, size / 2, 1, 0)));
  }

  private static WaveformBuilder padded() {
    return prefixed(16, 4).guard(Guard.ZP);
  }

  private static WaveformBuilder ofdm() {
    return Waveform.builder(64, 16)
        .scheme(Scheme.OFDM)
        .carriers(List.of(new CarrierRange(-26, -1), new CarrierRange(1, 26)))
        .pilots(Stream.of(-21, -7, 7, 21).map(k -> new Pilot(0, k, k == 21 ? -1 : 1, 0)).toList());
  }

  static Stream<Arguments> bursts() {
    var modulation = new PeriodicModulation(0.8, 0, Double.POSITIVE_INFINITY);
    // Pilots that are points of the constellation, so that data can pass for them.
    double axis = Math.sqrt(0.5);
    var pattern = List.of(new Pilot(0, 3, axis, axis), new Pilot(1, 9, -axis, axis));
    return Stream.of(
        arguments("padded", padded(), 2, 25),
        arguments("prefixed", prefixed(16, 4), 4, 20),
        arguments("modulated", prefixed(32, 8).periodicModulation(modulation), 4, 20),
        arguments("pilot pattern", padded().pilots(pattern).pilotPeriod(2), 6, 20),
        arguments("BPSK", prefixed(16, 4).constellation(Constellation.BPSK), 4, 18),
        arguments("16-QAM", padded().constellation(Constellation.QAM16), 8, 30),
        arguments("OFDM", ofdm(), 4, 18),
        arguments("padded OFDM", ofdm().guard(Guard.ZP), 8, 20),
        arguments("64-QAM OFDM", ofdm().constellation(Constellation.QAM64), 8, 35));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("bursts")
  void findsMostBurstsAndNoWrongSolution(
      String name, WaveformBuilder builder, int blocks, double snrDb) {
    Waveform waveform = builder.build();
    var estimator = new FewBlockEstimator(new BlockLayout(waveform));
    Random random = new Random(1);
    int found = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      var burst = new DrawnBurst(waveform, blocks, snrDb, 0.025, 0, random);
      BlockEstimate estimate = estimate(estimator, burst);
      if (estimate != null) {
        found++;
        assertThat(burst.error(estimate, waveform)).isLessThan(RIGHT);
        assertThat(estimate.blocks()).isEqualTo(blocks);
        assertThat(estimate.noise() / burst.noise).isBetween(0.4, 2.0);
      }
    }
    assertThat(found).isGreaterThanOrEqualTo(TRIALS * 3 / 4);
  }

  @Test
  void followsAMovingChannelWithNoEdgeToGoBy() {
    Waveform waveform = ofdm().build();
    var estimator = new FewBlockEstimator(new BlockLayout(waveform));
    Random random = new Random(2);
    for (int trial = 0; trial < 6; trial++) {
      var burst = new DrawnBurst(waveform, 8, 25, 0.025, 3e-4, random);
      var cut =
          new Stretch(DrawnBurst.LEAD + 31, burst.end - 9, false, Double.NaN, Double.NaN, true);
      BlockEstimate estimate = estimator.estimate(burst.samples, burst.samples.length(), cut);
      assertThat(estimate).isNotNull();
      // Without the slopes, the error at the first block is ten times this.
      assertThat(burst.error(estimate, waveform)).isLessThan(0.003);
    }
  }

  @Test
  void fitsNothingToOtherSignals() {
    Random random = new Random(3);
    List<WaveformBuilder> others =
        List.of(
            prefixed(16, 4),
            prefixed(20, 5).guard(Guard.ZP),
            padded().constellation(Constellation.QAM16),
            padded().pilots(List.of(new Pilot(0, 3, 1, 0))),
            ofdm());
    var estimator = new FewBlockEstimator(new BlockLayout(padded().build()));
    for (WaveformBuilder other : others) {
      for (int blocks = 2; blocks <= 4; blocks++) {
        var burst = new DrawnBurst(other.build(), blocks, 25, 0.005, 0, random);
        assertThat(estimate(estimator, burst)).isNull();
      }
    }
  }

  @Test
  void fitsNothingToNoiseTonesOrImpulses() {
    Random random = new Random(4);
    for (WaveformBuilder builder : List.of(padded(), prefixed(16, 4), ofdm())) {
      Waveform waveform = builder.build();
      var estimator = new FewBlockEstimator(new BlockLayout(waveform));
      int period = waveform.blockSize() + waveform.guardLengths().get(0);
      for (int kind = 0; kind < 4; kind++) {
        Iq samples = new Iq(3 * period);
        for (int n = 0; n < samples.length(); n++) {
          double turns = kind == 1 ? 0 : 2 * Math.PI * n / waveform.blockSize();
          double size = kind == 0 ? 0 : kind < 3 ? 1 : n % period == period / 2 ? 5 : 0;
          samples.set(n, size * Math.cos(turns), size * Math.sin(turns));
        }
        DrawnBurst.addNoise(samples, kind == 0 ? 1 : 1e-3, random);
        var stretch = Stretch.burst(0, samples.length(), Double.NaN);
        assertThat(estimator.estimate(samples, samples.length(), stretch)).isNull();
      }
    }
  }

  @Test
  void refusesAWaveformWithNoPilots() {
    var layout = new BlockLayout(Waveform.builder(16, 4).build());
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new FewBlockEstimator(layout))
        .withMessageContaining("needs pilots");
  }

  private static BlockEstimate estimate(FewBlockEstimator estimator, DrawnBurst burst) {
    var stretch = Stretch.burst(DrawnBurst.LEAD, burst.end, burst.noise);
    return estimator.estimate(burst.samples, burst.samples.length(), stretch);
  }
}
