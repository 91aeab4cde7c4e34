package blocklock.dsp.demodulate;

import static blocklock.dsp.demodulate.AccuracyTest.assertNearIdeal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.demodulate.Link.Reception;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Impairments.Echo;
import blocklock.dsp.simulate.Spans;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.Waveform.Pilot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Channels that change from block to block. */
class FastChannelTest {
  /** Six paths within an eighth of a block, each of which fades on its own. */
  private static Link urban(double dopplerHz) {
    List<Impairments.Tap> taps = new ArrayList<>();
    double[] gains = {0.7, 0, 1, 0, 0, 0.8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0, 0.4};
    Arrays.stream(gains).forEach(gain -> taps.add(new Impairments.Tap(gain, 0)));
    Link link = new Link(Waveforms.scattered(1024, 128).constellation(Constellation.QAM16));
    link.blocks = 150;
    return link.with(air -> air.taps(taps).scatter(1).dopplerHz(dopplerHz).cfoHz(3300));
  }

  @Test
  void scatteredPilotsFollowFadingAtTwoPercentOfTheCarrierSpacing() {
    Reception reception = urban(20).snrDb(20).run();
    assertNearIdeal(reception, 1.5);
    // Clarke's spectrum has a spread of 0.71 of its edge, and these paths one of 6.0 samples.
    assertThat(reception.report.dopplerSpreadHz()).isCloseTo(14.1, within(3.5));
    assertThat(reception.report.delaySpreadSeconds()).isCloseTo(6e-6, within(2.5e-6));
    assertThat(reception.report.lookAheadSeconds()).isCloseTo(7 * 1152e-6, within(1e-9));
  }

  /** Some links fade on all paths at once, and in some a path rises after the lock. */
  @Test
  void theyFollowEveryOneOfManyFastLinks() {
    for (int seed = 1; seed <= 20; seed++) {
      Link link = urban(25).snrDb(25);
      link.seed = seed;
      Reception reception = link.run();
      // The ideal receiver meets no leakage between carriers, so 2 dB is usual at this speed.
      assertThat(reception.lossDb()).as("loss on link %d", seed).isLessThan(3);
      assertThat(reception.missing()).as("missing on link %d", seed).isLessThan(link.blocks / 30);
    }
  }

  @Test
  void onAStillChannelTheyCostNextToNothingAndShowNoDoppler() {
    Reception reception = urban(0).with(air -> air.clockPpm(40).delay(0.4)).snrDb(14).run();
    assertNearIdeal(reception, 0.3);
    assertThat(reception.report.dopplerSpreadHz()).isLessThan(2);
    assertThat(reception.last().clockPpm).isCloseTo(40, within(3.0));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.4, 2.5})
  void anEchoIsToldFromItsAliasOnEitherSideOfTheMainPath(double gain) {
    Link link = new Link(Waveforms.scattered(1024, 256)).snrDb(30);
    link.blocks = 40;
    Reception reception = link.with(air -> air.echo(new Echo(235, gain, 70))).run();
    assertThat(reception.missing()).isZero();
    assertThat(reception.merDb()).isGreaterThan(27);
    assertThat(reception.timingError()).isLessThan(2);
  }

  @Test
  void pilotsOfOtherValuesGiveNoLock() {
    Link link = new Link(Waveforms.scattered(1024, 128)).snrDb(30);
    link.blocks = 40;
    Random signs = new Random(5);
    int[] flips = signs.ints(1024, 0, 2).map(bit -> 1 - 2 * bit).toArray();
    List<Pilot> others =
        link.waveform.pilots().stream()
            .map(p -> new Pilot(p.block(), p.position(), p.re() * flips[p.position() + 512], 0))
            .toList();
    link.expected = link.waveform.toBuilder().pilots(others).build();
    assertThat(link.run().blocks).isEmpty();
  }

  @Test
  void theBlocksThatWaitForPilotsComeOutAtALossAndNoneAfterTheEnd() {
    Link link = new Link(Waveforms.scattered(1024, 128)).snrDb(20);
    link.blocks = 80;
    link.with(air -> air.leadSamples(30_000).trailSamples(90_000));
    Reception reception = link.with(air -> air.lostSamples(Spans.once(76_700, 75))).run();
    assertThat(reception.missing()).isLessThanOrEqualTo(1);
    assertThat(reception.errors.strayBlocks()).isZero();
    // The block that the loss falls in may be spoilt, but not those that were waiting.
    assertThat(reception.blocks.stream().filter(block -> block.merDb() < 15).count())
        .isLessThanOrEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void fourPilotsFollowPathsThatTurnATenthOfARadianInABlock(long seed) {
    Link link = new Link(Waveforms.fourPilots()).with(air -> air.drawnTaps(4).dopplerHz(200));
    link.blocks = 600;
    link.seed = seed;
    Reception reception = link.with(air -> air.cfoHz(2000)).run();
    assertNearIdeal(reception, 1.2);
    assertThat(reception.report.dopplerSpreadHz()).isBetween(10.0, 250.0);
  }

  @ParameterizedTest
  @CsvSource({"0.5, 0", "0, 40", "0, -100"})
  void theyDoSoBetweenSamplesAndWhileTheClockSlips(double delay, double clockPpm) {
    double lossDb = 0;
    for (int seed = 1; seed <= 6; seed++) {
      Link link = new Link(Waveforms.fourPilots()).with(air -> air.drawnTaps(4).dopplerHz(200));
      link.blocks = 2000;
      link.seed = seed;
      Reception reception = link.with(air -> air.delay(delay).clockPpm(clockPpm)).run();
      assertThat(reception.last().clockPpm).isCloseTo(clockPpm, within(25.0));
      lossDb += reception.lossDb() / 6;
    }
    assertThat(lossDb).isLessThan(0.8);
  }

  @Test
  void soDoesASingleCarrier() {
    Link link = new Link(Waveforms.modulated(32, 8)).with(air -> air.drawnTaps(4).dopplerHz(300));
    link.settings = ReceiverSettings.AUTO;
    link.blocks = 800;
    assertNearIdeal(link.run(), 0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1500, 3000})
  void aChannelTooFastToFollowGivesNoWrongBlocksAndCountsThoseWithheld(double dopplerHz) {
    Link link = new Link(Waveforms.fourPilots()).snrDb(20);
    link.blocks = 500;
    Reception reception = link.with(air -> air.drawnTaps(6).scatter(1).dopplerHz(dopplerHz)).run();
    assertThat(reception.mostlyWrong()).isLessThanOrEqualTo(link.blocks / 25);
    assertThat(reception.missing()).isGreaterThan(100);
    // What lies in a deep fade cannot be told from a pause, and is not counted.
    assertThat(reception.report.withheldBlocks())
        .isBetween(reception.missing() / 3, reception.missing() + 20);
  }
}
