package blocklock.receiver.identify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.config.WaveformFiles;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.SampleSource;
import blocklock.receiver.pipeline.PacedSource;
import blocklock.receiver.pipeline.Status;
import blocklock.receiver.pipeline.Threading;
import blocklock.receiver.standard.Standards;
import blocklock.receiver.transmit.SimulatedSource;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IdentifierTest {
  private static final Wishes NONE =
      new Wishes(Optional.empty(), Standards.all(), OptionalDouble.empty(), false);

  private static SampleSource sent(
      String name, List<String> overrides, Impairments link, double rateHz, int blocks)
      throws IOException {
    Waveform waveform = WaveformFiles.load(name, overrides).waveform();
    return new SimulatedSource(new Transmission(waveform, link, rateHz, blocks, 1));
  }

  private static Choice identify(Spool spool) throws IOException {
    return Identifier.identify(
        spool,
        NONE,
        () -> {
          throw new AssertionError("it fits in the spool");
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"sc-zp", "sc-ddst", "sc-link", "ofdm-zp", "fmt"})
  void aBuiltInWaveformIsFoundAndReceivedFromItsFirstBlock(String name) throws IOException {
    Impairments link =
        Impairments.builder().snrDb(22).drawnTaps(2).cfoHz(300).leadSamples(500).build();
    try (Spool spool =
        new Spool(sent(name, List.of(), link, name.equals("sc-link") ? 2e6 : 1e6, 500))) {
      Target target = identify(spool).target().orElseThrow();
      assertThat(target.flags()).isEqualTo("--waveform " + name);
      assertThat(target.builder().build(spool).run().blocks()).isEqualTo(500);
    }
  }

  @Test
  void aGridIsFoundWithItsGuardAndConstellation() throws IOException {
    List<String> overrides = List.of("guard_length=128", "constellation=64qam");
    try (Spool spool =
        new Spool(
            sent("dvbt-2k", overrides, Impairments.builder().snrDb(30).build(), 64e6 / 7, 48))) {
      assertThat(identify(spool).target().orElseThrow().overrides()).isEqualTo(overrides);
    }
  }

  @Test
  void aSignalThatBeginsLateAndOffCentreIsFound() throws IOException {
    Impairments link = Impairments.builder().snrDb(22).cfoHz(300e3).leadSamples(1_200_000).build();
    try (Spool spool = new Spool(sent("ofdm-cp", List.of(), link, 1.6e6, 300))) {
      Target target = identify(spool).target().orElseThrow();
      assertThat(target.name()).isEqualTo("ofdm-cp");
      assertThat(target.offsetHz().orElseThrow()).isCloseTo(300e3, within(16e3));
    }
  }

  @Test
  void anUnknownWaveformIsDescribedAndNotTakenForAKnownOne() throws IOException {
    List<String> overrides = List.of("block_size=96", "guard_length=12");
    try (Spool spool =
        new Spool(sent("ofdm-cp", overrides, Impairments.builder().snrDb(25).build(), 1e6, 600))) {
      Choice choice = identify(spool);
      assertThat(choice.target()).isEmpty();
      assertThat(choice.reason()).isEqualTo("blocks of 96 samples with a prefix of 12");
    }
  }

  @Test
  void aRadiosBacklogIsReceivedWholeAndThenItsLiveSamples() throws IOException {
    int blocks = 2500;
    SampleSource air =
        sent("ofdm-cp", List.of("rate=2e5"), Impairments.builder().snrDb(25).build(), 2e5, blocks);
    try (Spool spool = new Spool(new PacedSource(air, 2e5, true))) {
      Target target =
          Target.of("ofdm-cp", WaveformFiles.builtInText("ofdm-cp"), List.of("rate=2e5"));
      Iq scrap = new Iq(4096);
      SampleSource look = spool.look(0, 80_000);
      while (look.read(scrap.re, scrap.im, scrap.length()) > 0) {}
      // The backlog is several times the ring, so it would be dropped if it did not wait.
      Status status =
          target
              .builder()
              .threading(new Threading(1, Threading.Wait.BLOCKING, 64))
              .durationSeconds(0.4)
              .build(spool)
              .run();
      assertThat(status.droppedSamples()).isZero();
      assertThat(status.blocks()).isBetween(999L, 1000L);
    }
    air = sent("ofdm-cp", List.of("rate=2e5"), Impairments.builder().snrDb(25).build(), 2e5, 500);
    try (Spool spool = new Spool(new PacedSource(air, 2e5, true))) {
      Iq all = new Iq(4096);
      spool.look(0, 100).read(all.re, all.im, 100);
      spool.start();
      long read = 0;
      for (int count; (count = spool.read(all.re, all.im, all.length())) != SampleSource.END; ) {
        read += count;
      }
      assertThat(read).isEqualTo(air.info().sampleCount().orElseThrow());
    }
  }
}
