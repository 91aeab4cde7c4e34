package blocklock.dsp.demodulate;

import static blocklock.dsp.demodulate.Waveforms.differential;
import static blocklock.dsp.demodulate.Waveforms.modulated;
import static blocklock.dsp.demodulate.Waveforms.ofdm;
import static blocklock.dsp.demodulate.Waveforms.plain;
import static blocklock.dsp.demodulate.Waveforms.trained;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.demodulate.Link.Reception;
import blocklock.dsp.simulate.Impairments.Echo;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.PeriodicModulation;
import blocklock.dsp.waveform.WaveformBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The receiver beside the ideal one. Unless a test says otherwise it is linear, as that one is. */
class AccuracyTest {
  static void assertNearIdeal(Reception reception, double allowedDb) {
    assertThat(reception.missing()).as("missing blocks").isZero();
    assertThat(reception.locks()).as("locks").isOne();
    assertThat(reception.lossDb()).as("loss in dB").isLessThan(allowedDb);
  }

  @ParameterizedTest
  @EnumSource(value = SyncMethod.class, names = "AUTO", mode = EnumSource.Mode.EXCLUDE)
  void everySynchronizerLocksOnMultipathWithACarrierOffset(SyncMethod sync) {
    WaveformBuilder waveform =
        switch (sync) {
          case RANK_ZP, SGB, ENERGY -> plain(16, 4).guard(Guard.ZP);
          case RANK_CP, NEGI_CIOFFI -> plain(16, 4);
          case DDST -> trained(399, 3, 19, 3);
          default -> modulated(32, 8);
        };
    Link link = new Link(waveform).with(air -> air.drawnTaps(3).cfoHz(7000).dc(0.3, 0.1));
    // Naming the channel's method too leaves the receiver nothing to fall back on.
    ChannelMethod channel =
        switch (sync) {
          case RANK_ZP, SGB, ENERGY, RANK_CP, NEGI_CIOFFI -> ChannelMethod.SUBSPACE;
          case DDST -> ChannelMethod.DDST;
          default -> ChannelMethod.PERIODIC_MODULATION;
        };
    Reception reception = link.methods(sync, channel, EqualizerMethod.MMSE).run();
    assertThat(reception.methods.channel()).isEqualTo(channel);
    assertNearIdeal(reception, 0.4);
    assertThat(reception.methods.sync()).isEqualTo(sync);
    // The pilots can mend a wrong timing, so the lock alone does not prove the synchronizer.
    assertThat(reception.synchronizerError).isBetween(-2.0, 3.0);
    assertThat(reception.last().cfoHz).isCloseTo(7000, within(100.0));
    assertThat(reception.timingError()).isZero();
  }

  @ParameterizedTest
  @EnumSource(names = {"SUBSPACE", "PILOTS", "PERIODIC_MODULATION"})
  void eachChannelMethodLocksByItself(ChannelMethod channel) {
    Link link =
        new Link(channel == ChannelMethod.PERIODIC_MODULATION ? modulated(32, 8) : plain(32, 8));
    Reception reception =
        link.with(air -> air.drawnTaps(6))
            .methods(SyncMethod.AUTO, channel, EqualizerMethod.MMSE)
            .run();
    assertNearIdeal(reception, 0.4);
    assertThat(reception.methods.channel()).isEqualTo(channel);
  }

  @ParameterizedTest
  @EnumSource(Constellation.class)
  void everyConstellationIsReceivedWithNoCarrierOffsetToHideThePilotFromDcRemoval(
      Constellation grid) {
    assertNearIdeal(
        new Link(modulated(32, 8).constellation(grid))
            .with(air -> air.drawnTaps(4).dc(0.1, 0))
            .run(),
        0.5);
  }

  @Test
  void theSequenceWithALimitedPeakWorksToo() {
    WaveformBuilder limited = plain(32, 8).periodicModulation(new PeriodicModulation(0.8, 5, 4));
    assertNearIdeal(new Link(limited).with(air -> air.drawnTaps(5).cfoHz(-3000)).run(), 0.4);
  }

  @Test
  void wrongDecisionsDoNotBiasTheEstimateOfAChannelWithNulls() {
    Link link = new Link(modulated(32, 8)).with(air -> air.echo(new Echo(4, 0.98, 0)));
    link.errorRate = 0.08;
    assertNearIdeal(link.run(), 0.5);
  }

  @ParameterizedTest
  @EnumSource(names = {"DFE", "AUTO"})
  void feedbackBeatsTheIdealLinearReceiverWhereTheChannelHasNulls(EqualizerMethod equalizer) {
    Link link = new Link(modulated(32, 8)).with(air -> air.echo(new Echo(4, 0.98, 0)));
    link.errorRate = 0.08;
    Reception reception = link.methods(SyncMethod.AUTO, ChannelMethod.AUTO, equalizer).run();
    assertNearIdeal(reception, -4);
    assertThat(reception.methods.equalizer()).isEqualTo(EqualizerMethod.DFE);
  }

  @Test
  void fourPilotsDoForAChannelOfTwelveTaps() {
    for (int seed = 1; seed <= 4; seed++) {
      Link link =
          new Link(ofdm(64, 16, 13, 1))
              .with(air -> air.drawnTaps(8).echo(new Echo(11, 0.5, 70)).cfoHz(51_000));
      link.seed = seed;
      assertNearIdeal(link.run(), 0.5);
    }
  }

  @Test
  void theWindowIsPlacedSoThatAWeakFirstPathLetsNoOtherBlockIn() {
    for (WaveformBuilder waveform :
        new WaveformBuilder[] {modulated(64, 16), ofdm(256, 64, 12, 4), differential(256, 64, 0)}) {
      Link link = new Link(waveform).snrDb(40);
      int late = link.waveform.guardLengths().get(0) * 3 / 4;
      Reception reception = link.with(air -> air.echo(new Echo(late, 2, 30))).run();
      assertThat(reception.merDb()).isGreaterThan(30);
    }
  }

  @Test
  void manyPilotsKeepTheLockWhereNoDecisionCanBeTrusted() {
    Link link = new Link(ofdm(1024, 128, 4, 1).constellation(Constellation.QAM64)).snrDb(12);
    assertNearIdeal(link.with(air -> air.drawnTaps(5).cfoHz(9000)).run(), 0.7);
  }

  @Test
  void theBlocksAndRepetitionsThatTheUserChoosesAreUsed() {
    Link link = new Link(plain(16, 4).guard(Guard.ZP)).snrDb(30).with(air -> air.drawnTaps(5));
    link.settings =
        new ReceiverSettings(
            SyncMethod.RANK_ZP, ChannelMethod.SUBSPACE, EqualizerMethod.MMSE, 15, 2);
    Reception reception = link.run();
    assertThat(reception.missing()).isZero();
    assertThat(reception.errors.symbolErrors()).isZero();
  }
}
