package blocklock.dsp.sync;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.subspace.ShortLink;
import blocklock.dsp.subspace.Stacking;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.Pilot;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimingEstimatorsTest {
  private static final Iq THIRD_ORDER = ShortLink.withZeros(1.2, 0, -0.9, 0, 0, 0.7);
  private final Random random = new Random(6);

  @ParameterizedTest
  @CsvSource({
    "RANK_ZP, ZP, 0, 0, 16",
    "RANK_ZP, ZP, 4, 20, 60",
    "RANK_ZP, ZP, 0, 6, 7",
    "SGB, ZP, 0, 0, 60",
    "RANK_CP, CP, 0, 0, 16",
    "RANK_CP, CP, 1, 0, 400",
    "NEGI_CIOFFI, CP, 0, 0, 60",
    "UML_MULTIPATH, CP, 0, 0, 400"
  })
  void eachMethodLocksWithAPilotInEveryBlock(
      SyncMethod method, Guard guard, int q, int blocks, int periods) {
    Waveform waveform =
        Waveform.builder(16, 4).guard(guard).pilots(List.of(new Pilot(0, 8, 1, 0))).build();
    var link = new ShortLink(waveform, THIRD_ORDER, 25);
    assertThat(link.timingErrorRate(create(waveform, method, q, blocks), periods, 20, random))
        .isZero();
  }

  @Test
  void whiteningLocksWhereTheLiteralAlgorithmNeverDoes() {
    Waveform waveform = Waveform.builder(16, 4).guard(Guard.ZP).build();
    var minimumPhase = ShortLink.withZeros(0.8, 0, -0.8, 0, 0, 0.5, 0, -0.5);
    var link = new ShortLink(waveform, minimumPhase, 10);
    var literal = RankSynchronizer.literal(new Stacking.ZeroPadded(16, 4), 3, 0);
    assertThat(link.timingErrorRate(literal, 400, 20, random)).isGreaterThan(0.9);
    assertThat(link.timingErrorRate(create(waveform, SyncMethod.RANK_ZP, 3, 0), 400, 20, random))
        .isZero();
  }

  @ParameterizedTest
  @CsvSource({"RANK_ZP, ZP", "RANK_CP, CP"})
  void aLongGuardIsSearchedAtFewOffsets(SyncMethod method, Guard guard) {
    Waveform waveform = Waveform.builder(48, 24).guard(guard).build();
    var link = new ShortLink(waveform, ShortLink.rayleigh(25, random), 30);
    TimingEstimator sync = create(waveform, method, 0, 0);
    assertThat(link.timingErrorRate(sync, 200, 3, random)).isZero();
    assertThat(IntStream.range(0, 72).filter(start -> !Float.isNaN(sync.cost()[start])).count())
        .isBetween(9L, 15L);
  }

  @Test
  void multipathUmlCountsTheTapsAndFindsAWeakerFirstPath() {
    Waveform waveform = Waveform.builder(64, 10).build();
    Iq taps = new Iq(5);
    taps.set(0, 0.5, 0);
    taps.set(2, 0, 0.7);
    taps.set(4, -0.5, 0);
    Iq samples = new ShortLink(waveform, taps, 10).receive(2000, 71, random);
    var chosen = new MultipathUml(waveform, 0);
    assertThat(chosen.estimate(samples, samples.length())).isEqualTo(71);
    assertThat(chosen.taps()).isEqualTo(5);
    assertThat(chosen.offsetCarriers()).isBetween(-0.01, 0.01);
    assertThat(new MultipathUml(waveform, 5).estimate(samples, samples.length())).isEqualTo(71);
    assertThat(new MultipathUml(waveform, 1).estimate(samples, samples.length())).isEqualTo(73);
  }

  private static TimingEstimator create(Waveform waveform, SyncMethod method, int q, int blocks) {
    return TimingEstimators.create(
        waveform,
        new ReceiverSettings(method, ChannelMethod.AUTO, EqualizerMethod.AUTO, q, blocks));
  }
}
