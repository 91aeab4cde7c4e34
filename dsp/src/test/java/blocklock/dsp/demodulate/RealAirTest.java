package blocklock.dsp.demodulate;

import static blocklock.dsp.demodulate.AccuracyTest.assertNearIdeal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.demodulate.Link.Reception;
import blocklock.dsp.frontend.FrontEnd;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.simulate.Spans;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.WaveformBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each impairment against each family of waveforms. */
class RealAirTest {
  enum Family {
    CP(Waveforms.modulated(64, 16).rolloff(0.25), 2.4),
    ZP(Waveforms.plain(48, 16).guard(Guard.ZP).rolloff(0.35), 2.4),
    DDST(Waveforms.trained(256, 8, 16, 7).rolloff(0.25), 2),
    OFDM(Waveforms.ofdm(64, 16, 13, 1), 1),
    ZP_OFDM(Waveforms.ofdm(64, 16, 4, 1).guard(Guard.ZP), 1),
    DIFFERENTIAL(Waveforms.differential(256, 64, 20), 1);

    @SuppressWarnings("ImmutableEnumChecker") // never changed once made
    private final WaveformBuilder waveform;

    private final double ratio;

    Family(WaveformBuilder waveform, double ratio) {
      this.waveform = waveform;
      this.ratio = ratio;
    }

    Link link() {
      Link link =
          new Link(waveform).ratio(ratio).with(air -> air.drawnTaps(3).cfoHz(4000).dc(0.1, 0.1));
      link.blocks = Math.max(link.blocks, 400);
      return link;
    }

    long period() {
      var built = waveform.build();
      return Math.round(ratio * (built.blockSize() + built.guardLengths().get(0)));
    }
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void theClockAndAWideCarrierOffsetAreTrackedApart(Family family) {
    for (int sign : new int[] {1, -1}) {
      Reception reception =
          family
              .link()
              .with(air -> air.clockPpm(sign * 100).cfoHz(-sign * 20_000).delay(3.4))
              .run();
      assertNearIdeal(reception, 0.5);
      assertThat(reception.errors.strayBlocks()).isZero();
      assertThat(reception.last().clockPpm).isCloseTo(sign * 100, within(15.0));
      assertThat(reception.last().cfoHz).isCloseTo(-sign * 20_000, within(100.0));
    }
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void theCarrierMayDriftThroughHalfASpacing(Family family) {
    Link link = family.link();
    double spacing = link.waveform.rate() / link.waveform.blockSize();
    double seconds = link.blocks * family.period() / (link.ratio * link.waveform.rate());
    assertNearIdeal(
        link.with(air -> air.cfoHz(0.47 * spacing).cfoDriftHzPerSecond(0.06 * spacing / seconds))
            .run(),
        0.5);
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void fadingAndPhaseNoiseAreFollowed(Family family) {
    Link link = family.link();
    double spacing = link.waveform.rate() / link.waveform.blockSize();
    assertNearIdeal(
        link.with(air -> air.dopplerHz(3e-4 * spacing).linewidthHz(1e-4 * spacing)).run(), 1);
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void stepsInGainCostAtMostTheBlocksThatTheyFallIn(Family family) {
    Spans steps = new Spans(90 * family.period() + 11, 70 * family.period(), 160 * family.period());
    Reception reception =
        family.link().snrDb(25).with(air -> air.dc(0, 0).gainSteps(-12, steps)).run();
    long stepCount = 2 * reception.sent / 160 + 1;
    assertThat(reception.missing()).isLessThanOrEqualTo(2 * stepCount);
    assertThat(reception.errors.symbolErrorRate()).isLessThan(0.003);
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void samplesThatVanishUnannouncedLeaveNoLastingFalseLock(Family family) {
    for (long lost : new long[] {5, 75, family.period() + 3}) {
      Reception reception =
          family
              .link()
              .snrDb(25)
              .with(air -> air.lostSamples(Spans.once(200 * family.period() + 17, lost)))
              .run();
      assertThat(reception.missing()).as("after losing %d", lost).isLessThanOrEqualTo(6);
      // A frame shows that it has slipped only at its next null.
      int spoilt = family == Family.DIFFERENTIAL ? 4 : 2;
      assertThat(reception.errors.symbolErrors())
          .isLessThan((long) spoilt * reception.truth.symbolsPerBlock());
    }
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void anAnnouncedGapCostsOnlyTheBlocksAtItsEdges(Family family) {
    Link link = family.link().snrDb(25);
    link.announcedGap = 200 * family.period() + 17;
    Reception reception =
        link.with(air -> air.lostSamples(Spans.once(link.announcedGap, 10 * family.period() + 29)))
            .run();
    assertThat(reception.locks()).isEqualTo(2);
    assertThat(reception.missing()).isBetween(9L, 14L);
    assertThat(reception.errors.symbolErrorRate()).isLessThan(1e-3);
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void everyBlockOfEveryBurstComesOutAndNoneBetween(Family family) {
    Link link = family.link().snrDb(20).with(air -> air.leadSamples(20_000).trailSamples(20_000));
    link.blocks = 400;
    for (int burst : new int[] {100, 40}) {
      Reception reception = link.with(air -> air.bursts(burst, 30_011)).run();
      assertThat(reception.locks()).isEqualTo(400 / burst);
      assertThat(reception.missing()).isZero();
      assertThat(reception.errors.strayBlocks()).isZero();
    }
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void aStretchOfNanSpoilsOnlyItself(Family family) {
    Reception reception =
        family
            .link()
            .snrDb(25)
            .with(air -> air.notANumber(Spans.once(150 * family.period(), 2 * family.period())))
            .run();
    assertThat(reception.missing()).isLessThanOrEqualTo(5);
    assertThat(reception.errors.symbolErrors()).isLessThan(4L * reception.truth.symbolsPerBlock());
    assertThat(reception.last().merDb()).isGreaterThan(15);
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void aSignalOffCentreInAWideRealStreamIsTunedTo(Family family) {
    Link link = family.link().ratio(9.3).snrDb(25);
    link.blocks = 120;
    link.offsetHz = 2.1e6;
    link.meddling =
        samples -> {
          Phasor phasor = new Phasor();
          for (int i = 0; i < samples.length(); i++) {
            phasor.set(i * 2.1 / 9.3).turn(samples, i, samples, i);
            samples.im[i] = 0;
          }
          return samples;
        };
    Reception reception = link.with(air -> air.dc(0, 0)).run();
    assertThat(reception.missing()).isZero();
    assertThat(reception.merDb()).isGreaterThan(16);
    assertThat(reception.timingError()).isLessThan(2 * 9.3);
  }

  @Test
  void aSourceSlowerThanTheWaveformDoesIfTheSignalFits() {
    assertNearIdeal(Family.OFDM.link().ratio(0.94).run(), 0.5);
  }

  @Test
  void unshapedBlocksKeepTheirLockThoughTheClockIsOff() {
    for (int ppm : new int[] {100, -100}) {
      Reception reception =
          new Link(Waveforms.modulated(32, 8)).with(air -> air.drawnTaps(3).clockPpm(ppm)).run();
      assertNearIdeal(reception, 1.5);
      assertThat(reception.last().clockPpm).isCloseTo(ppm, within(25.0));
    }
  }

  @Test
  void theScaleOfTheInputDoesNotMatter() {
    for (double amplitude : new double[] {1e-18, 1e12}) {
      assertNearIdeal(Family.CP.link().with(air -> air.amplitude(amplitude)).run(), 0.5);
    }
  }

  @Test
  void swappedAndUnbalancedIqAreMendedOnRequest() {
    Link link = new Link(Waveforms.ofdm(64, 16, 4, 1).constellation(Constellation.QAM16)).snrDb(35);
    link.with(air -> air.swapIq(true).iqImbalance(1.5, 6).cfoHz(3000));
    link.frontEnd = new FrontEnd.Options(true, false, false);
    assertThat(link.run().merDb()).isLessThan(21);
    link.frontEnd = new FrontEnd.Options(true, true, false);
    assertThat(link.run().merDb()).isGreaterThan(31);
  }

  @Test
  void theLastBlockComesOutWhenTheStreamEndsWithIt() {
    Link link = new Link(Waveforms.modulated(32, 8)).snrDb(30);
    link.blocks = 45;
    link.meddling =
        samples -> {
          Iq cut = new Iq(45 * 40);
          samples.copyTo(0, cut, 0, cut.length());
          return cut;
        };
    assertThat(link.run().missing()).isZero();
  }
}
